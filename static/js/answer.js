// Files that are too many or too large are refused before the upload, so nothing typed is lost.
document.querySelector("[data-most-bytes]")?.addEventListener("change", ({ target }) => {
  const { mostBytes, mostFiles, limits } = target.dataset;
  const bytes = [...target.files].reduce((sum, file) => sum + file.size, 0);
  const over = bytes > Number(mostBytes) || target.files.length > Number(mostFiles);
  target.setCustomValidity(over ? limits : "");
  target.reportValidity();
});
