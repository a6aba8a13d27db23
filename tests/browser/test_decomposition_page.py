from playwright.sync_api import expect


def test_decompose_transform_fill_and_diagnose(visit):
    visitor = visit("decomposition", "Shop sales")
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
