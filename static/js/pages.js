// Small behaviours that any page may ask for with a data attribute.

document.querySelector("a[data-start]")?.click();

// On a phone, tabs are one row that scrolls sideways.
for (const current of document.querySelectorAll(":is(.tabs, .years) > [aria-current]")) {
  const row = current.parentElement;
  row.scrollLeft = current.offsetLeft - (row.clientWidth - current.offsetWidth) / 2;
}

// What scrolls must be reachable by keyboard, and what does not should be no stop on the way.
const scrolling = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const scrolls = target.scrollWidth > target.clientWidth || target.scrollHeight > target.clientHeight;
    if (scrolls) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
htmx.onLoad(() => document.querySelectorAll(".card, .scroll").forEach((box) => scrolling.observe(box)));

// After a refused form, the first field to mend is the place to be.
document.querySelector("main [aria-invalid=true]")?.focus();

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const input = document.getElementById(button.dataset.copy);
    input.select();
    if (navigator.clipboard) await navigator.clipboard.writeText(input.value);
    else document.execCommand("copy"); // Without HTTPS, there is no clipboard interface.
    button.textContent = button.dataset.copied;
  });
}

for (const input of document.querySelectorAll("[data-submit]")) {
  input.addEventListener("change", () => input.form.requestSubmit());
}

for (const button of document.querySelectorAll("[data-tick]")) {
  button.addEventListener("click", () => {
    for (const box of button.form.querySelectorAll(`[name=${button.dataset.tick}]`)) box.checked = true;
  });
}

// One choice suggests another, such as a facility's usual fuel, unless the user has made their own.
for (const select of document.querySelectorAll("[data-suggests]")) {
  const other = select.form.elements[select.dataset.suggests];
  const suggestions = JSON.parse(select.dataset.suggestions);
  let suggested = "";
  select.addEventListener("input", () => {
    if (!other.value || other.value === suggested) other.value = suggested = suggestions[select.value] ?? "";
  });
}

// On a phone, filters that are not in use would push the list off the screen.
const phone = matchMedia("(max-width: 40rem)");
for (const folding of document.querySelectorAll(".folding")) {
  const used = [...new FormData(folding.querySelector("form")).values()].some(Boolean);
  const fold = () => (folding.open = used || !phone.matches);
  phone.addEventListener("change", fold);
  fold();
}

// A large upload takes a while, and a second click would send it twice.
for (const button of document.querySelectorAll("[data-busy]")) {
  const idle = button.textContent;
  const show = (busy) => Object.assign(button, { disabled: busy, textContent: busy ? button.dataset.busy : idle });
  button.form.addEventListener("submit", () => show(true));
  addEventListener("pageshow", () => show(false));
}

// A part of a page that is answered by the sign-in page means that the session has ended.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!new URL(detail.xhr.responseURL).searchParams.has("next")) return;
  detail.shouldSwap = false;
  if (detail.requestConfig.verb === "get") location.reload();
});
