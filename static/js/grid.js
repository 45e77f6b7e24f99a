// A grid behaves like a spreadsheet: blocks paste, and the arrow keys and Enter move.

const form = document.querySelector("[data-grid]");
const rows = [...(form?.querySelectorAll("tbody tr") ?? [])];
const cells = rows.map((row) => [...row.querySelectorAll("input:not([type=hidden], [type=checkbox])")]);
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
let unsaved = false;

function markEdited(input) {
  input.classList.add("edited");
  unsaved = true;
}

// All of a block is pasted, or none: a figure that fell off the edge would be lost unseen.
function paste(text, top, left) {
  const block = text.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t"));
  const targets = block.flatMap((values, down) =>
    values.map((value, across) => [cells[top + down]?.[left + across], value.trim()]),
  );
  const fits = targets.every(([input, value]) => (input && !input.readOnly) || value === (input?.value ?? ""));
  const message = form.querySelector("[data-message]");
  message.textContent = form.dataset.overflow;
  message.hidden = fits;
  for (const [input, value] of fits ? targets : []) {
    if (input && input.value !== value) {
      input.value = value;
      markEdited(input);
    }
  }
}

cells.forEach((row, top) =>
  row.forEach((input, left) => {
    input.addEventListener("input", () => markEdited(input));
    input.addEventListener("focus", () => input.select());
    input.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\r\n]/.test(text)) return;
      event.preventDefault();
      paste(text, top, left);
    });
    input.addEventListener("keydown", (event) => {
      const move = MOVES[event.key];
      const wholly = input.selectionEnd - input.selectionStart === input.value.length;
      if (!move || (move[1] && !wholly)) return;
      event.preventDefault();
      cells[top + move[0]]?.[left + move[1]]?.focus();
    });
  }),
);

form?.addEventListener("submit", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
