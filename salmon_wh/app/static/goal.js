// Shows the chances at a goal's bounds as they are dragged. Each is looked up among the stored profile's rows.
function showChances(figure) {
  const rows = JSON.parse(figure.dataset.chances);
  const handles = [...figure.querySelectorAll("input[type=range]")];
  const fishAt = (handle) => Number(handle.dataset.exact ?? handle.value);
  const percent = (share) => (share > 0 && share < 0.005 ? "under 1%" : share < 1 && share > 0.995 ? "over 99%" : `${Math.round(100 * share)}%`);

  function show() {
    for (const handle of handles) {
      const fish = fishAt(handle);
      const [, high, low] = rows.reduce((best, row) => (Math.abs(row[0] - fish) < Math.abs(best[0] - fish) ? row : best));
      const texts = [Math.round(fish).toLocaleString("en-US"), percent(high), percent(low)];
      figure.querySelectorAll(`tr[data-end=${handle.dataset.end}] td`).forEach((cell, place) => (cell.textContent = texts[place]));
    }
    const [lower, upper = 1] = handles.map((handle) => Math.min(fishAt(handle) / Number(handle.max), 1));
    Object.assign(figure.querySelector(".range").style, { left: `${100 * lower}%`, width: `${100 * (upper - lower)}%` });
    figure.querySelector("[name=range]").value = handles.map((handle) => Math.round(fishAt(handle))).join(",");
  }

  handles.forEach((handle, place) => handle.addEventListener("input", () => {
    delete handle.dataset.exact;
    if (handles[1] && fishAt(handles[0]) >= fishAt(handles[1])) {
      handle.value = Number(handles[1 - place].value) + (place ? 1 : -1) * Number(handle.step);
    }
    figure.querySelector("button[type=submit]").disabled = false;
    show();
  }));
  show();
}
