"""The web page, in headless Chromium. Its screenshots are left in build/screenshots."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from support.cache import update
from support.cluster import wait_until
from support.environment import CHECKOUT
from support.program import ENDLESS, SLOW, backends

ORCHESTRA = (CHECKOUT / "test" / "demo" / "orchestra.ttl").read_text()
SCREENSHOTS = CHECKOUT / "build" / "screenshots"
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Page:
    def __init__(self, browser, url):
        self.browser = browser
        self.url = url

    def open(self, fragment="", width=1100, height=660):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.browser.get("about:blank")
        self.browser.get(f"{self.url}/#{fragment}")
        self.wait_for("section:not([hidden])")

    def texts(self, selector):
        script = "return Array.from(document.querySelectorAll(arguments[0]), (e) => e.textContent)"
        return self.browser.execute_script(script, selector)

    def wait_for(self, selector, text=""):
        wait_until(lambda: any(text in each for each in self.texts(selector)))
        return self.texts(selector)

    def find(self, selector):
        self.wait_for(selector)
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def submit(self, box, text):
        """Pastes the text, since the driver cannot type every character."""
        area = self.find(f"#{box}-text")
        area.clear()
        area.click()
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})
        area.send_keys(Keys.CONTROL, Keys.ENTER)

    def press(self, *keys):
        for key in keys:
            self.browser.switch_to.active_element.send_keys(key)

    def tab_to(self, text):
        for _ in range(30):
            self.press(Keys.TAB)
            if self.browser.switch_to.active_element.text == text:
                return
        pytest.fail(f"the keyboard does not reach {text}")

    def photograph(self, name):
        SCREENSHOTS.mkdir(parents=True, exist_ok=True)
        self.browser.save_screenshot(str(SCREENSHOTS / f"{name}.png"))
        overflow = "const e = document.documentElement; return e.scrollWidth - e.clientWidth"
        assert self.browser.execute_script(overflow) == 0


@pytest.fixture(scope="module")
def browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("Chromium or its driver is missing")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options=options, service=Service(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def page(browser, endpoint, store):
    """No script may fail, and nothing may be asked of another site."""
    store.execute("SELECT onto.load(%s::text)", [ORCHESTRA])
    yield Page(browser, endpoint.url)
    logged = [entry["message"] for entry in browser.get_log("browser")]
    assert [line for line in logged if "responded with a status of 400" not in line] == []


def test_a_query_and_its_download(page, endpoint):
    page.open()
    query = """# Who plays a wind instrument?
SELECT ?who ?name ?instrument ?joined
WHERE {
  ?who orch:name ?name ; orch:joined ?joined ; orch:plays ?instrument .
  ?instrument a orch:WindInstrument FILTER(?joined > 2010 && ?name != "Bruno")
}
ORDER BY ?name"""
    page.submit("query", query)
    page.wait_for("#query-status", "0 rows")
    page.find("#inference").click()
    for origin in "miss", "hit":
        page.submit("query", query)
        page.wait_for("#query-status", origin)
    assert page.wait_for("#query-result td")[:4] == ["orch:chen", "Chen", "orch:flute", "2012"]
    assert page.texts("#query-form .keyword")[:3] == ["SELECT", "WHERE", "a"]
    assert page.texts("#query-form .string") == ['"Bruno"']
    page.photograph("query")
    link = page.find("#downloads a[download='answer.csv']").get_attribute("href")
    lines = endpoint.get(link.removeprefix(endpoint.url)).text.splitlines()
    assert [line.split(",")[1] for line in lines] == ["name", "Chen", "Dalia", "Emil"]


def test_the_other_forms(page):
    page.open()
    page.submit("query", "PREFIX select: <urn:x:> # ASK\nINSERT DATA { select:a :p 'x y'@en }")
    page.wait_for("#query-status", "Updated")
    page.submit("query", "ASK { :a :p ?o }")
    page.wait_for("#query-result", "true")
    page.submit("query", "ASK { ?s <bif:contains> 'x' }")
    page.wait_for("#query-result", "no special meaning")
    page.submit("query", "DESCRIBE :a")
    assert page.wait_for("#query-result td") == [":a", ":p", "x y @en"]


def test_errors_are_marked_in_place(page):
    page.open()
    page.submit("query", "SELECT *\nWHERE { ?s ?p '𝄞𝄞𝄞' ; nope:p ?o }")
    page.wait_for("#query-form .error", 'unknown prefix "nope:"')
    assert page.texts("mark") == ["nope:p"]
    page.photograph("error")
    page.open("classes")
    page.submit("expression", "Person and Musican")
    page.wait_for("#expression-form .error", 'Did you mean "Musician"?')
    assert page.texts("mark") == ["Musican"]


def test_endless_queries_are_stopped(page, store):
    page.open()
    page.submit("query", ENDLESS)
    page.wait_for("#query-status", "The first 1,000 rows")
    wait_until(lambda: not backends(store))
    page.submit("query", SLOW)
    wait_until(lambda: backends(store))
    page.find("#query-stop").click()
    wait_until(lambda: not backends(store))


def test_stored_text_stays_text(page, store):
    markup = "<img src=x onerror=alert(1)><script>alert(2)</script>\t&amp;"
    update(store, f"INSERT DATA {{ :a :p '{markup}', <JavaScript:alert(3)>, <data:text/html,x> }}")
    update(store, "INSERT DATA { :a a <javascript:alert(4)> }")
    page.open()
    page.submit("query", "SELECT ?o { :a :p ?o } ORDER BY ?o")
    expected = ["<JavaScript:alert(3)>", "<data:text/html,x>", markup]
    assert page.wait_for("#query-result td") == expected
    assert page.texts("#query-result :is(a, img, script)") == []
    for resource, text in ("urn:x:a", markup), ("javascript:alert(4)", ":a"):
        page.open(f"resource={resource}")
        page.wait_for("#resource-result td", text)
        assert page.texts("main :is(img, script), #resource-result a:not([href^='#'])") == []


def test_classes_and_reasons_by_keyboard(page):
    page.open()
    page.tab_to("Run")
    page.press(Keys.ENTER)
    page.wait_for("#query-result td")
    page.find("nav a[href='#classes']").send_keys(Keys.ENTER)
    assert page.wait_for("#tree .name") == ["orch:Instrument", "orch:Person"]
    page.tab_to("orch:Instrument")
    page.press(Keys.ARROW_RIGHT)
    page.wait_for("#tree .name", "WindInstrument")
    page.press(Keys.ARROW_DOWN, Keys.ARROW_DOWN, Keys.ARROW_RIGHT, Keys.ENTER)
    page.wait_for("#tree .name", "Woodwind")
    assert page.wait_for("#instances a") == ["orch:oboe", "orch:flute", "orch:horn"]
    page.tab_to("orch:horn")
    page.press(Keys.TAB, Keys.ENTER)
    assert sorted(page.wait_for(".reasons li")) == [
        "Brass SubClassOf WindInstrument",
        "horn Type Brass",
    ]


@pytest.mark.parametrize("width", [1100, 360])
def test_an_expression_and_a_resource(page, width):
    page.open("classes", width)
    for name in "Instrument", "WindInstrument", "Person", "Musician":
        page.find(f"[aria-label='subclasses of orch:{name}']").click()
    page.submit("expression", "Musician and plays some Woodwind")
    assert page.wait_for("#instances a") == ["orch:chen", "orch:dalia"]
    page.find("#instances .why").click()
    page.wait_for("#instances .reasons", "flute Type Woodwind")
    page.submit("axiom", "Conductor SubClassOf Person")
    assert len(page.wait_for("#axiom-result li")) == 2
    page.photograph(f"classes-{width}")
    page.find("#instances a").click()
    assert "Chen" in page.wait_for("#resource-result td")
    assert page.texts("#resource-result li a") == ["orch:Musician", "orch:Person"]
    page.photograph(f"resource-{width}")


def test_the_cache_is_plotted_live(page, endpoint):
    page.open("cache")
    assert page.wait_for("figcaption") == ["Recent hit ratio: 0%", "Entries: 0"]
    endpoint.query("ASK {}")
    page.wait_for("figcaption", "Entries: 1")
    endpoint.query("ASK {}")
    page.wait_for("figcaption", "100%")
    assert len(page.find("#ratio-plot polyline").get_attribute("points").split()) >= 3
    page.photograph("cache")
