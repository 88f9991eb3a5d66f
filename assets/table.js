// Builds the tables that components/widgets.py describes. Every cell goes in as text, never as HTML.
(() => {
  const built = new WeakMap();

  function addRow(section, cells, headings) {
    const row = section.insertRow();
    cells.forEach((cell, column) => {
      const [text, style, hover] = Array.isArray(cell) ? cell : [cell];
      const element = document.createElement(column < headings ? "th" : "td");
      element.textContent = text;
      if (style) element.className = style;
      if (hover) element.title = hover;
      row.append(element);
    });
  }

  function build() {
    for (const holder of document.querySelectorAll("[data-table]")) {
      if (built.get(holder) === holder.dataset.table) continue;
      built.set(holder, holder.dataset.table);
      const [head, rows, labels] = JSON.parse(holder.dataset.table);
      const table = document.createElement("table");
      addRow(table.createTHead(), head, head.length);
      [...table.rows[0].cells].slice(0, labels).forEach((cell) => cell.classList.add("label"));
      const body = table.createTBody();
      rows.forEach((cells) => addRow(body, cells, labels));
      holder.replaceChildren(table);
    }
  }

  const changes = { childList: true, subtree: true, attributeFilter: ["data-table"] };
  new MutationObserver(build).observe(document.body, changes);
})();
