// Passes clicks and forms to the server as actions, and shows what it sends back. Text is only ever set as text.
(function () {
  const send = (element, action, given) => {
    const screen = element.closest("[data-screen]").dataset.screen;
    Shiny.setInputValue("action", { screen, action, given }, { priority: "event" });
  };
  const shell = document.querySelector("header");
  const valueOf = (control) => (control.type === "checkbox" ? control.checked : control.value);
  const valuesOf = (form) => {
    const given = JSON.parse(form.dataset.given);
    for (const control of form.elements) if (control.name && !control.disabled) given[control.name] = valueOf(control);
    return given;
  };

  function showFields(form) {
    for (const field of form.querySelectorAll("[data-when]")) {
      const tests = Object.entries(JSON.parse(field.dataset.when));
      field.hidden = !tests.every(([name, values]) => values.includes(String(valueOf(form.elements[name]))));
      field.querySelector("[name]").disabled = field.hidden;
    }
  }

  function turn() {
    const sections = [...document.querySelectorAll("main > section")];
    const shown = sections.find((each) => `#${each.dataset.screen}` === location.hash) || sections[0];
    for (const each of sections) each.hidden = each !== shown;
    for (const link of shell.querySelectorAll("nav a")) link.toggleAttribute("aria-current", link.hash === `#${shown.dataset.screen}`);
    scrollTo(0, 0);
    if (Shiny.shinyapp?.isConnected()) send(shell, "turn", { to: shown.dataset.screen });
  }

  document.addEventListener("click", (event) => {
    const figure = event.target.closest("[data-trace]");
    if (figure) send(shell, "trace", { cell: figure.dataset.trace, name: figure.dataset.name });
    const button = event.target.closest("[data-action]");
    if (!button || (button.dataset.asks && !confirm(button.dataset.asks))) return;
    send(button, button.dataset.action, JSON.parse(button.dataset.given));
    if (button.dataset.goes) setTimeout(() => (location.hash = button.dataset.goes), 50);
  });
  document.addEventListener("submit", (event) => {
    const form = event.target;
    event.preventDefault();
    if (form.method === "dialog") form.closest("dialog").close();
    else send(form, event.submitter?.dataset.sends || form.dataset.sends, valuesOf(form));
  });
  document.addEventListener("change", ({ target }) => {
    const form = target.form;
    if (!form) return;
    for (const name of target.dataset.resets?.split(" ") ?? []) form.elements[name].value = "";
    showFields(form);
    if (form.dataset.onChange) send(form, form.dataset.onChange, valuesOf(form));
  });

  // A file may be dropped anywhere on the page.
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    const input = document.getElementById("files");
    if (!input || !event.dataTransfer.files.length) return;
    event.stopPropagation();
    location.hash = "data";
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  }, true);

  new MutationObserver((changes) => {
    for (const node of changes.flatMap((change) => [...change.addedNodes])) {
      if (!(node instanceof HTMLElement)) continue;
      const within = (selector) => [...(node.matches(selector) ? [node] : []), ...node.querySelectorAll(selector)];
      within("form").forEach(showFields);
      within("dialog[data-opens]").forEach((each) => each.isConnected && each.showModal());
      within(".message:not(.done), .waiting-file").forEach((each) => each.scrollIntoView({ block: "nearest" }));
      within("[data-chances]").forEach(showChances);
    }
  }).observe(document.body, { childList: true, subtree: true });

  const busy = document.getElementById("busy");
  Shiny.addCustomMessageHandler("busy", ({ text }) => {
    busy.hidden = !text;
    busy.firstElementChild.textContent = text ? `${text}...` : "";
  });
  Shiny.addCustomMessageHandler("outdated", ({ screen, is_so }) => {
    document.querySelector(`section[data-screen="${screen}"]`).classList.toggle("outdated", is_so);
  });
  Shiny.addCustomMessageHandler("trace", ({ graph, root, name }) => showTrace(graph, root, name));
  Shiny.addCustomMessageHandler("go", ({ address }) => location.assign(address));
  Shiny.addCustomMessageHandler("download", ({ address, name }) => {
    Object.assign(document.createElement("a"), { href: address, download: name }).click();
  });
  addEventListener("hashchange", turn);
  $(document).on("shiny:sessioninitialized", turn);
  turn();
})();
