// Small behaviours that any page may ask for with a data attribute.

document.querySelector("a[data-start]")?.click();

// On a phone the menu is one row that scrolls sideways.
const current = document.querySelector(".menu [aria-current]");
if (current) {
  const menu = current.parentElement;
  menu.scrollLeft = current.offsetLeft - (menu.clientWidth - current.offsetWidth) / 2;
}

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
