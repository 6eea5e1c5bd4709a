import pytest


@pytest.fixture
def tab(visit, full):
    return visit(full.path)


def column(tab, number):
    return tab.locator(f"#herds tbody tr > :nth-child({number})").all_inner_texts()


def test_names_stay_text_and_every_image_is_drawn(tab, hostile):
    assert column(tab, 1) == [district.name for district in hostile.districts]
    assert tab.evaluate("[document.scripts.length, window.ran]") == [1, None]
    images = tab.evaluate("[...document.images].map(image => [image.naturalWidth, image.alt])")
    assert len(images) > 20
    assert all(width and description for width, description in images)
    links = tab.evaluate("[...document.links].map(link => !!document.querySelector(link.hash))")
    assert links and all(links)


def test_the_overview_sorts_by_number_with_blanks_last(tab):
    heading = tab.locator("#herds th", has_text="Observed herd")
    heading.get_by_role("button").click()
    assert column(tab, 3) == ["1,522", "8,696", "10,199", "–"]
    tab.keyboard.press("Enter")
    assert column(tab, 3) == ["10,199", "8,696", "1,522", "–"]
    assert heading.get_attribute("aria-sort") == "descending"
    tab.get_by_role("button", name="Long-run change").click()
    assert [text[0] for text in column(tab, 5)] == ["−", "−", "+", "–"]


def test_the_overview_stays_a_table_on_a_laptop(tab):
    tab.set_viewport_size({"width": 1024, "height": 700})
    tab.wait_for_timeout(100)
    assert tab.locator("#herds thead").is_visible()


def test_it_fits_a_phone_and_a_sheet_of_paper(tab):
    tab.set_viewport_size({"width": 360, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    clipped = "[...document.querySelectorAll('.scroll')].some(b => b.scrollWidth > b.clientWidth)"
    tab.locator("details summary").click()
    tab.wait_for_timeout(100)
    assert not tab.evaluate(clipped)
    # The width of A4 inside the page's margins.
    tab.set_viewport_size({"width": 680, "height": 1000})
    tab.emulate_media(media="print")
    assert tab.evaluate("document.documentElement.scrollWidth") == 680
    assert not tab.locator("nav").is_visible()
