from playwright.sync_api import expect


def test_decompose_transform_fill_and_diagnose(visit):
    visitor = visit("decomposition", "Shop sales")
    visitor.press("Trend and seasons", "tab")
    expect(visitor.answer).to_contain_text("a strong weekly season")
    visitor.choose("Method", "SSA")
    expect(visitor.page.get_by_text("W-correlations")).to_be_visible()
    visitor.type("Groups", "1; 2-3")
    assert len(visitor.trace("Group 2")) == 731
    visitor.press("Gaps", "tab")
    expect(visitor.answer).to_contain_text("4 values missing")
    assert len(visitor.trace("Filled gap")) == 4
    visitor.choose("Transform", "Difference")
    visitor.press("Diagnostics", "tab")
    expect(visitor.answer).to_contain_text("it is stationary")
    visitor.go_to("Outliers")
    expect(visitor.page.get_by_text("cannot be undone")).to_be_visible()


def test_periods_can_be_edited(visit):
    visitor = visit("decomposition", "Airline passengers")
    expect(visitor.page.get_by_text("Detected: yearly")).to_be_visible()
    visitor.type("Seasonal periods", "100")
    expect(visitor.page.get_by_text("must repeat more than twice")).to_be_visible()


def test_tell_it_what_is_normal(visit, tmp_path):
    visitor = visit("decomposition", "Flights from New York")
    expect(visitor.answer).to_contain_text("the holidays of US")
    expect(visitor.page.locator("td", has_text="Thanksgiving Day").first).to_be_attached()
    events = tmp_path / "events.csv"
    events.write_text("name,start,end\n<b>Blizzard,2013-02-08,2013-02-09\n")
    visitor.click_text("Your events")
    visitor.page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(events)
    expect(visitor.answer).to_contain_text("your events")
    visitor.choose("Holidays", "None")
    expect(visitor.answer).not_to_contain_text("holidays")
    visitor.page.reload()
    expect(visitor.answer).to_contain_text("your events")
    visitor.go_to("Overview")
    expect(visitor.page.get_by_text("and so not listed").filter(has_text="<b>Blizzard")).to_be_visible()
