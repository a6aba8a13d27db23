import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize(
    ("content", "reason"),
    [("", "The file is empty"), ("just\nwords\n", "only text"), ("1\n2\n4\n", "only 3 values")],
)
def test_bad_input_gets_a_sentence(visit, tmp_path, content, reason):
    (tmp_path / "bad.csv").write_text(content)
    visitor = visit("")
    visitor.upload(tmp_path / "bad.csv")
    expect(visitor.page.get_by_role("alert").first).to_contain_text(reason)


def test_guesses_can_be_overruled_and_outlast_a_page_switch(visit):
    visitor = visit("data")
    visitor.press("Paste a table", "tab")
    rows = "".join(f"{day:02}/03/2024\t{day}\t{day * 7 % 5}\n" for day in range(1, 11))
    visitor.page.get_by_role("textbox").fill("date\tapples\tpears\n" + rows)
    visitor.press("Use this table")
    expect(visitor.page.get_by_text("The dates fit both")).to_be_visible()
    visitor.choose("Value column", "pears")
    visitor.choose("Date order", "Day first")
    visitor.click_text("Range, dates")
    visitor.type("From", "2024-03-03")
    visitor.go_to("Outliers")
    visitor.go_to("Data")
    expect(visitor.answer).to_have_text("8 values of “pears”, daily, from 2024-03-03 to 2024-03-10, with no gaps.")
    visitor.press("Undo my corrections")
    expect(visitor.answer).to_contain_text("10 values of “apples”")


def test_names_stay_text(visit, tmp_path):
    name = "<b>a</b> **b** ![c](/c.png) :red[d] $e$ :smile:"
    (tmp_path / "_odd_.csv").write_text(f"t,{name}\n" + "".join(f"{t},{t * 7 % 5}\n" for t in range(20)))
    visitor = visit("data")
    visitor.upload(tmp_path / "_odd_.csv")
    assert name in visitor.answer.inner_text().replace("\u2060", "")
    expect(visitor.page.locator(".legendtext")).to_have_text(name)
