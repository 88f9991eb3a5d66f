// A finding: a link to its evidence, which the analyst can rewrite in its place.
(() => {
  const { change, element, pause } = window.panelmap;

  async function go(tab, view) {
    change({ tab, enlarged: null });
    for (let tries = 0; tries < 40; tries++) {
      await pause(50);
      const card = document.querySelector(`.card[data-view="${view}"][data-status="ready"]`);
      if (!card || (tab !== "Overview" && document.getElementById("findings"))) continue;
      card.scrollIntoView({ block: "nearest" });
      return card.animate([{ boxShadow: "0 0 0 3px var(--accent)" }, { boxShadow: "0 0 0 3px transparent" }], 1500);
    }
  }

  window.panelmap.finding = ({ label, text, test, aside, key, stamp, stale, original, tab, view }) => {
    const keep = (own) => change({ [JSON.stringify(["report", "findings", key])]: own ? { text: own, stamp } : null });
    const button = (words, onclick) => element("button", { className: "button quiet", onclick, ariaLabel: `${words}: ${text}` }, words);
    const sentence = tab
      ? element("button", { className: "link", title: test || "Show the evidence", onclick: () => go(tab, view) }, text)
      : element("span", { title: test ?? "" }, text);
    const body = element("div", {}, sentence, aside ? element("button", { className: "aside", onclick: () => go(tab, view) }, aside) : "");
    if (stale) {
      const why = `The numbers have changed since you wrote this. Panelmap now says: ${original}`;
      body.append(element("p", { className: "stale", role: "status" }, why, button("Keep mine", () => keep(text))));
    }

    function rewrite() {
      const box = element("textarea", { value: text, rows: 2, maxLength: 600, ariaLabel: `Your words for: ${text}` });
      const editor = element("div", {}, box, element("p", { className: "hint" }, "Enter saves it. Escape leaves it as it was."));
      const close = (save) => {
        box.onblur = null;
        editor.replaceWith(body);
        const own = box.value.trim();
        if (save && own !== text) keep(own === original ? "" : own);
      };
      box.onblur = () => close(true);
      box.onkeydown = (event) => {
        if (event.key !== "Enter" && event.key !== "Escape") return;
        event.preventDefault();
        event.stopPropagation();
        close(event.key === "Enter");
      };
      body.replaceWith(editor);
      box.focus();
    }

    const tools = key ? [original ? button("Undo", () => keep("")) : "", button("Rewrite", rewrite)] : [];
    return element("li", {}, element("strong", {}, label), body, element("span", {}, ...tools));
  };
})();
