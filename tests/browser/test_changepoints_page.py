from playwright.sync_api import expect


def test_segments_and_handing_a_break_on(visit):
    visitor = visit("changepoints", "Flow of the Nile")
    expect(visitor.answer).to_have_text("1 break, in 1899.")
    visitor.choose("Model", "Chosen by hand")
    expect(visitor.page.get_by_text("Breaks by penalty")).to_be_visible()
    visitor.slide("Penalty", "End")
    expect(visitor.answer).to_have_text("No break.")
    visitor.choose("Model", "Automatic")
    visitor.press("Model it as a step")
    expect(visitor.page.get_by_role("button", name="Step in 1899").first).to_be_visible()
    visitor.go_to("Breaks")
    visitor.press("Estimate its impact")
    expect(visitor.answer).to_contain_text("1899")


def test_heterogeneity_and_its_replay(visit):
    visitor = visit("changepoints", "Wave: frequency")
    visitor.press("Structure", "tab")
    expect(visitor.answer).to_contain_text("The structure has changed at 3")
    visitor.click_text("Replay point by point")
    visitor.slide("Points seen so far", "End")
    assert visitor.trace("trace 0", chart=1)[-1] > 690
