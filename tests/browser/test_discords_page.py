from playwright.sync_api import expect


def test_find_tune_and_race(visit):
    visitor = visit("discords", "Heartbeat")
    expect(visitor.answer).to_contain_text("odd stretch")
    expect(visitor.page.get_by_text("SAX word")).to_be_visible()
    visitor.choose("Method", "Matrix profile")
    expect(visitor.answer).to_contain_text("3 odd stretches")
    expect(visitor.page.get_by_text("top motif")).to_be_visible()
    visitor.slide("Discords", "Home")
    expect(visitor.answer).to_contain_text("1 odd stretch")
    visitor.press("Algorithms side by side", "tab")
    expect(visitor.page.get_by_text("too slow")).to_be_visible()
    expect(visitor.answer).to_contain_text("They agree")
