// Shows how one figure was made, from a graph of salmon_wh/tracing/graph.py. Text is only ever set as text.
function showTrace(graph, root, name) {
  const entry = (number) => {
    const [value, about, says, working, note, warning, places, children] = graph.entries[number];
    const word = (place) => graph.words[place];
    return { value, working, places, children, about: word(about), says: word(says), note: word(note), warning: word(warning) };
  };
  const make = (tag, className, ...content) => {
    const element = document.createElement(tag);
    if (className) element.className = className;
    element.append(...content.filter(Boolean));
    return element;
  };
  const place = (file, lines) => make("span", "place", `${graph.words[file]}, line${/^\d+$/.test(lines) ? "" : "s"} ${lines}`);
  const sources = (own) => [
    ...own.places.flatMap(([file, lines]) => [" ", place(file, lines)]),
    own.note && make("span", "quiet", ` “${own.note}”`),
  ];
  const body = (own, isOpen) => [
    own.says && make("p", "quiet", own.says),
    own.working && make("p", "working", own.working),
    own.warning && make("p", "warning", own.warning),
    own.children.length && make("ul", "", ...own.children.map(([role, child]) => branch(graph.words[role], child, isOpen))),
  ].filter(Boolean);

  function branch(role, number, isOpen) {
    const own = entry(number);
    const line = [`${role}: `, make("strong", "", own.value), own.about && make("span", "quiet", ` (${own.about})`), ...sources(own)];
    if (!own.children.length) return make("li", "", ...line, ...body(own, false));
    const details = make("details", "", make("summary", "", ...line));
    const fill = () => details.childElementCount === 1 && details.append(...body(own, isOpen && own.children.length === 1));
    details.addEventListener("toggle", fill);
    if (isOpen) {
      details.open = true;
      fill();
    }
    return make("li", "", details);
  }

  // Every line beneath the figure, as ranges for each file; and every warning.
  const ranges = new Map();
  const warnings = new Set();
  const seen = new Set([root]);
  for (const number of seen) {
    const own = entry(number);
    own.children.forEach(([, child]) => seen.add(child));
    if (own.warning && number !== root) warnings.add(own.warning);
    for (const [file, lines] of own.places) {
      if (!ranges.has(file)) ranges.set(file, []);
      for (const span of lines.split(", ")) ranges.get(file).push(span.split("-").map(Number));
    }
  }
  const files = [...ranges].map(([file, spans]) => {
    const merged = [];
    for (const [first, last = first] of spans.sort((a, b) => a[0] - b[0])) {
      const before = merged[merged.length - 1];
      if (before && first <= before[1] + 1) before[1] = Math.max(before[1], last);
      else merged.push([first, last]);
    }
    return make("li", "", place(file, merged.map(([a, b]) => (a === b ? a : `${a}-${b}`)).join(", ")));
  });

  const top = entry(root);
  const close = make("button", "", "Close");
  const title = make("h2", "", `${name[0].toUpperCase()}${name.slice(1)}: ${top.value}`, top.about && make("span", "quiet", ` (${top.about})`));
  const dialog = make(
    "dialog", "",
    make("header", "", title, close),
    ...[...warnings].map((text) => make("p", "warning", text)),
    make("h3", "", "How it was made"),
    top.places.length && make("p", "", "It was read from", ...sources(top)),
    ...body(top, top.children.length === 1),
    files.length && make("h3", "", "All the source lines behind it"),
    files.length && make("ul", "sources", ...files),
  );
  dialog.id = "trace";
  title.id = "trace-title";
  dialog.setAttribute("aria-labelledby", title.id);
  close.addEventListener("click", () => dialog.close());
  dialog.addEventListener("click", (event) => {
    const box = dialog.getBoundingClientRect();
    const isOutside = event.clientX < box.left || event.clientX > box.right || event.clientY < box.top || event.clientY > box.bottom;
    if (event.target === dialog && isOutside) dialog.close();
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.getElementById("trace")?.remove();
  document.body.append(dialog);
  dialog.showModal();
}
