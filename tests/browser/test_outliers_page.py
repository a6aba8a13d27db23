from playwright.sync_api import expect


def test_compare_label_and_tune(visit):
    visitor = visit("outliers", "Shop sales")
    expect(visitor.answer).to_have_text("2 spikes and 2 drops; the strongest is on 2023-11-24.")
    visitor.press("Compare", "tab")
    expect(visitor.answer).to_have_text("4 points flagged by at least 3 of 4 detectors.")
    visitor.slide("Votes needed", "Home")
    expect(visitor.answer).to_contain_text("by at least 1 of 4")

    visitor.press("Check against labels", "tab")
    box = visitor.page.locator(".scatterlayer .trace:visible").nth(1).locator(".point").nth(2).bounding_box()
    visitor.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=100)
    expect(visitor.answer).to_contain_text("Point-wise F1 0.40")
    visitor.press("Use the best threshold")
    expect(visitor.answer).not_to_contain_text("F1 0.40")

    visitor.press("Planted spikes", "tab")
    expect(visitor.answer).to_contain_text("does best on 9 spikes")
    visitor.press("Real time", "tab")
    visitor.slide("Points seen so far", "Home")
    expect(visitor.answer).to_have_text("Up to 2023-01-02: Nothing stands out.")


def test_a_detector_that_does_not_suit_holds_up_no_other(visit):
    visitor = visit("outliers", "Flow of the Nile")
    visitor.press("Compare", "tab")
    visitor.choose("Detectors", "Seasonal IQR")
    expect(visitor.page.get_by_text("needs a season")).to_be_visible()
    expect(visitor.answer).to_contain_text("of 4 detectors")
