// An element with data-key is clicked by that key. Keys go by position, so Hangul input works too.

document.addEventListener("keydown", (event) => {
  const typing = event.target.closest("input, textarea, select");
  if (typing) {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) typing.form.requestSubmit();
    if (event.key === "Escape") typing.blur();
    return;
  }
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  const target = document.querySelector(`[data-key="${event.code}"]`);
  if (!target) return;
  event.preventDefault();
  target.click();
});

for (const button of document.querySelectorAll("[data-unfold]")) {
  button.addEventListener("click", () => {
    const form = document.getElementById(button.dataset.unfold);
    form.hidden = false;
    form.querySelector("input:not([type=hidden])").focus();
  });
}
