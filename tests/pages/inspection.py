"""What is wrong with a page: in a browser, and in its Korean words."""

import html
import re
from importlib import resources

AXE = resources.files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8")
_VIOLATIONS = """async (frame) => {
  const context = frame ? document : { exclude: [".top", ".menu"] };
  const options = { resultTypes: ["violations"], preload: false, selectors: false };
  options.rules = { region: { enabled: false } }; // Slow, and never more than moderate.
  const { violations } = await axe.run(context, options);
  // The next visitor's cookies would make a waiting page's polls fail.
  document.querySelectorAll("[hx-trigger]").forEach((part) => part.remove());
  return violations
    .filter((each) => ["serious", "critical"].includes(each.impact))
    .map(({ id, nodes: [first] }) => `${id}: ${first.html.slice(0, 160)} ${first.failureSummary}`);
}"""
_NOT_PROSE = re.compile(
    r'<(code|script|textarea|cite)\b.*?</\1>|<(\w+)[^>]* lang="en"[^>]*>[^<]*', re.S
)
_SPOKEN = re.compile(r'(?:aria-label|title|placeholder)="([^"]*)"')
_SENTENCE = re.compile(r"\b[A-Za-z]{2,},? [a-z]+,? [a-z]{2,}\b")


class Window:
    """A tab that notes script errors, breaches of the content policy and failed requests."""

    def __init__(self, context):
        context.add_init_script(AXE)
        self.page, self.errors = context.new_page(), []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._logged)

    def _logged(self, entry):
        # An error page's own status is logged too, and is what was asked for.
        own = entry.location["url"] == self.url and "status of 4" in entry.text
        if entry.type == "error" and not own:
            self.errors.append(f"{entry.text} {entry.location['url']}")

    def faults_of(self, url, *, frame):
        """Without `frame`, axe leaves out the top bar and the menu."""
        self.url = url
        self.page.goto(url)
        faults = self.page.evaluate(_VIOLATIONS, frame)
        if self.page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append("The page scrolls sideways.")
        faults, self.errors = faults + self.errors, []
        return faults


def english_in(markup):
    """Three English words in a row. Names, units and standards are shorter, or have capitals."""
    markup = _NOT_PROSE.sub("<>", markup)
    texts = (*re.split(r"<[^>]*>", markup), *_SPOKEN.findall(markup))
    return {html.unescape(text).strip() for text in texts if _SENTENCE.search(text)}
