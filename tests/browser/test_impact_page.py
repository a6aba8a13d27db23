from playwright.sync_api import expect


def test_estimate_move_the_date_and_change_the_model(visit):
    visitor = visit("impact", "Advertising campaign")
    visitor.slide("Intervention", "End")
    expect(visitor.answer).to_contain_text("2024-07-28")
    visitor.click_point(161)
    expect(visitor.answer).to_contain_text("After the intervention on 2024-06-10")
    expect(visitor.page.get_by_text("This assumes that")).to_contain_text("“north”")
    expect(visitor.page.get_by_text("What the prediction is made of")).to_be_visible()
    visitor.choose("Model", "Seasonal naive")
    expect(visitor.page.get_by_text("makes no use of controls")).to_be_visible()
