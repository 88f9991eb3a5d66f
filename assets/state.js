// The page's state, and the attributes through which controls change it (see components/state.py).
// The state is one dictionary in the tab's session storage. Nothing here knows what its fields mean.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  let current = {};

  const read = (state, path) => path.split(".").reduce((at, key) => at?.[key], state);

  function write(state, path, value) {
    const keys = path.split(".");
    const last = keys.pop();
    const parent = keys.reduce((at, key) => (at[key] ??= {}), state);
    if (value === null) delete parent[last];
    else parent[last] = value;
  }

  function change(changes) {
    const next = structuredClone(current);
    delete next.stopped; // whatever the analyst does next resumes cancelled work
    for (const [path, value] of Object.entries(changes)) write(next, path, value);
    current = next;
    dash.set_props("state", { data: next });
  }

  function toggled(path, item) {
    const items = read(current, path) ?? [];
    return { [path]: items.includes(item) ? items.filter((i) => i !== item) : [...items, item] };
  }

  // Returns `no_update` unless one of the fields differs from what was last passed on.
  function watch(state, fields, before, extra = {}) {
    current = state ?? {};
    const now = { ...Object.fromEntries(fields.map((f) => [f, read(current, f) ?? null])), ...extra };
    return JSON.stringify(now) === JSON.stringify(before) ? dash.no_update : now;
  }

  document.addEventListener("click", (event) => {
    const control = event.target.closest("[data-set], [data-toggle]");
    if (!control) return;
    const { set, toggle } = control.dataset;
    change({ ...(set && JSON.parse(set)), ...(toggle && toggled(...JSON.parse(toggle))) });
  });

  document.addEventListener("change", ({ target }) => {
    if (target.dataset.field) change({ [target.dataset.field]: JSON.parse(target.value) });
  });

  let resizing;
  window.addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(() => dash.set_props("viewport", { data: Date.now() }), 120);
  });

  dash.panelmap = {
    watch,

    // Labels are placed on the server, so a card's request carries the size of its plot.
    async request(state, _viewport, fields, before, id) {
      const find = () => document.querySelector(`[data-view="${id.name}"] .plot`);
      for (let frame = 0; !find()?.clientWidth && frame < 120; frame++) {
        await new Promise(requestAnimationFrame);
        state = current;
      }
      const plot = find();
      const size = plot?.clientWidth ? [plot.clientWidth, plot.clientHeight] : before?.size;
      return watch(state, fields, before, { size });
    },

    // A trace's `meta` says which field a click sets; a second click clears a selection.
    pick(click, figure) {
      const point = click?.points.find((p) => figure.data[p.curveNumber].meta);
      if (!point) return;
      const trace = figure.data[point.curveNumber];
      const { field, choices } = trace.meta;
      const choice = choices[trace.type === "heatmap" ? trace.y.indexOf(point.y) : point.pointNumber];
      const again = typeof choice === "string" && read(current, field) === choice;
      change({ [field]: again ? null : choice });
    },

    slide(value, state) {
      const dragged = dash.callback_context.triggered.some((t) => t.prop_id === "sparsity.value");
      const sparsity = dragged ? value : (state?.sparsity ?? 0);
      if (dragged && value !== (current.sparsity ?? 0)) change({ sparsity });
      return [sparsity === value ? dash.no_update : sparsity, sparsity ? sparsity.toFixed(2) : "off"];
    },

    leaveOut(names) {
      dash.callback_context.inputs_list[0].forEach(({ id, value }) => {
        if (value) change({ ...toggled(`without.${id.name}`, value), [id.name]: null });
      });
      return names.map(() => null);
    },
  };
})();
