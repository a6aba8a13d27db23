from playwright.sync_api import expect


def test_detect_tune_pin_and_forecast(visit):
    visitor = visit("arima", "Flow of the Nile")
    expect(visitor.answer).to_have_text("1 level shift and 1 drop; the strongest is in 1899.")
    visitor.press("Pin")
    visitor.slide("Critical value", "End")
    expect(visitor.answer).to_have_text("1 level shift, in 1899.")
    visitor.click_text("Add an event")
    visitor.type("When", "1913")
    expect(visitor.answer).to_contain_text("2 level shifts")
    visitor.press("Step in 1913")
    visitor.press("Model", "tab")
    expect(visitor.answer).to_have_text("ARIMA(0,0,0) with 1 effect.")
    visitor.press("Residuals", "tab")
    expect(visitor.answer).to_contain_text("the model fits")
    visitor.press("Forecast", "tab")
    # The mean of the years from 1899 on: the shift is carried forward.
    expect(visitor.answer).to_contain_text("850 in 1982")
    visitor.press("Keep this model")
    assert len(visitor.trace("1. ARIMA(0,0,0) with 1 effect", chart=1)) == 48
