// The page's state: one dictionary in the tab's session storage (see components/kit/state.py).
// Controls change its fields, and each part of the page hears of those that it watches.
(() => {
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const KEY = "panelmap";
  let state = JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
  const watchers = new Map(); // element -> what it declared, and what it was last told
  const sliders = {}; // the value that each shows

  // A path that may hold a product's name is a JSON list, since the name may have a dot.
  const steps = (path) => (path.startsWith("[") ? JSON.parse(path) : path.split("."));
  const read = (path) => steps(path).reduce((at, key) => at?.[key], state);

  function write(path, value, into = state) {
    const keys = steps(path);
    const last = keys.pop();
    const parent = keys.reduce((at, key) => (at[key] ??= {}), into);
    if (value === null) delete parent[last];
    else parent[last] = value;
  }

  // With `figuresFirst`, the frame and the side panel wait until the cards in sight are redrawn.
  function change(changes, figuresFirst = false) {
    delete state.stopped; // whatever the analyst does next resumes cancelled work
    // A template that is replaced or removed stays listed, so that Delete study finds it.
    if ("report.template" in changes && read("report.template")) write(`uploads.${read("report.template")}`, true);
    for (const [path, value] of Object.entries(changes)) write(path, value);
    sessionStorage.setItem(KEY, JSON.stringify(state));
    refuse("");
    watchers.forEach((watcher) => (figuresFirst && watcher.store) || notify(watcher));
    if (figuresFirst) window.panelmapDrawn().then(() => watchers.forEach(notify));
    mirror();
  }

  function refuse(why) {
    const refusal = document.getElementById("refusal");
    if (refusal) [refusal.querySelector("p").textContent, refusal.hidden] = [why, !why];
  }

  // A choice that could leave no study is made only if the server allows it, and in its turn.
  let checking = Promise.resolve();
  function checked(changesNow, control) {
    checking = checking.then(async () => {
      const [wanted, changes] = [structuredClone(state), changesNow()];
      for (const [path, value] of Object.entries(changes)) write(path, value, wanted);
      const reply = window.panelmap.post("_live/allowed", wanted).then((own) => own.json());
      const why = (await reply.catch(() => null))?.slots.error?.text;
      if (!why) return change(changes, "only" in changes);
      refuse(why);
      for (const option of control?.options ?? []) option.selected = option.defaultSelected;
      if (control) control.filled = false;
      mirror();
    });
  }

  const apply = (changes, control) => ("checked" in control.dataset ? checked(() => changes, control) : change(changes));

  function toggled(path, item) {
    const items = read(path) ?? [];
    return { [path]: items.includes(item) ? items.filter((i) => i !== item) : [...items, item] };
  }

  // The server is called, through a Dash store or by live.js, only when a watched field changed.
  function notify(watcher) {
    if (watcher.size === null || (watcher.opened && watcher.element.closest("details:not([open]), dialog:not([open])"))) return;
    const value = (field) => (field.startsWith("?") ? !!read(field.slice(1)) : (read(field) ?? null));
    const values = (fields = []) => Object.fromEntries(fields.map((field) => [field, value(field)]));
    const data = { ...values(watcher.fields), size: watcher.size };
    if (JSON.stringify(data) === watcher.sent) return;
    watcher.sent = JSON.stringify(data);
    if (watcher.store) dash.set_props(watcher.store, { data: { ...values(watcher.also), ...data } });
    else window.panelmapLive(watcher, { ...values(watcher.also), ...data });
  }

  // Labels are placed on the server, so a plot's request carries its size.
  const sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      const watcher = watchers.get(target);
      if (!watcher || !contentRect.width) continue;
      const delay = watcher.size ? 120 : 0;
      watcher.size = [Math.round(contentRect.width), Math.round(contentRect.height)];
      clearTimeout(watcher.timer);
      watcher.timer = setTimeout(() => watchers.get(target) === watcher && notify(watcher), delay);
    }
  });

  function findWatchers() {
    for (const [element, watcher] of watchers) {
      if (element.isConnected && element.dataset.watch === watcher.declared) continue;
      watchers.delete(element);
      sizes.unobserve(element);
    }
    for (const element of document.querySelectorAll("[data-watch]")) {
      if (watchers.has(element)) continue;
      const declared = element.dataset.watch;
      const { sized, ...rest } = JSON.parse(declared);
      const watcher = { ...rest, element, declared, size: sized ? null : undefined };
      watchers.set(element, watcher);
      if (sized) sizes.observe(element);
      else notify(watcher);
    }
    mirror();
  }

  // Controls that show a field without asking the server.
  function mirror() {
    for (const control of document.querySelectorAll("[data-flag]")) {
      control.setAttribute("aria-checked", String(!!read(control.dataset.flag)));
    }
    for (const part of document.querySelectorAll("[data-while]")) part.hidden = !read(part.dataset.while);
    for (const box of document.querySelectorAll("input[data-field]")) {
      if (box.filled && box.matches(":focus")) continue; // someone is typing
      box.filled = true;
      box.value = read(box.dataset.field) ?? (box.type === "color" ? box.dataset.fallback : "");
    }
    for (const label of document.querySelectorAll("[data-shows]")) {
      label.dataset.value = read(label.dataset.shows)?.toFixed(2).replace("0.00", "off") ?? "off";
    }
    for (const holder of document.querySelectorAll("[data-slider]")) {
      const { id, field, label } = JSON.parse(holder.dataset.slider);
      const value = read(field) ?? 0;
      holder.querySelector("[role=slider]")?.setAttribute("aria-label", label);
      if (value !== sliders[id]) dash.set_props(id, { value: (sliders[id] = value) });
    }
  }

  document.addEventListener("toggle", () => watchers.forEach((watcher) => watcher.opened && notify(watcher)), true);

  const changes = { childList: true, subtree: true, attributeFilter: ["data-watch"] };
  new MutationObserver(findWatchers).observe(document.body, changes);

  // Reading the slider off the page saves the 15 ms that a Dash callback would take to fire.
  new MutationObserver((records) => {
    for (const { target } of records) {
      const holder = target.closest("[data-slider]");
      const { id, field } = JSON.parse(holder?.dataset.slider ?? "{}");
      const value = Number(target.getAttribute("aria-valuenow"));
      if (holder && value !== sliders[id]) change({ [field]: (sliders[id] = value) });
    }
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });

  document.addEventListener("click", (event) => {
    const control = event.target.closest("[data-set], [data-toggle], [data-flag]");
    if (!control) return;
    const { set, toggle, flag } = control.dataset;
    if (control.closest("#tabs")) window.scrollTo(0, 0);
    if (flag) change({ [flag]: read(flag) ? null : true });
    else apply({ ...(set && JSON.parse(set)), ...(toggle && toggled(...JSON.parse(toggle))) }, control);
  });

  document.addEventListener("change", ({ target }) => {
    const { field, each, clears, also } = target.dataset;
    if (!field && !each) return;
    const value = target.matches("input") ? target.value || null : JSON.parse(target.value);
    // A menu for `each` sets a field for every box that is ticked beside it.
    const boxes = each ? [...target.closest(".group").querySelectorAll("input:checked")] : [];
    const fields = each ? boxes.map((box) => `${each}.${box.value}`) : [field];
    const cleared = (clears?.split(" ") ?? []).map((path) => [path, null]);
    const changes = Object.fromEntries([...cleared, ...fields.map((path) => [path, value])]);
    apply({ ...changes, ...(also && value && JSON.parse(also)) }, target);
  });

  dash.panelmap = {
    change(changes) {
      change(changes);
    },

    opened(changes) {
      change(window.panelmap.opened(changes ?? {}));
    },

    // A second click on what is selected clears the selection.
    pick(field, choice) {
      change({ [field]: typeof choice === "string" && read(field) === choice ? null : choice });
    },

    toggle(names) {
      for (const { id, value } of dash.callback_context.inputs_list[0]) {
        const noun = id.name.split(".").pop(); // what is left out can no longer be selected
        if (value && noun === "attribute") checked(() => toggled(id.name, value));
        else if (value) change({ ...toggled(id.name, value), ...(read(noun) === value && { [noun]: null }) });
      }
      return names.map(() => null);
    },

    type() {
      for (const { id, value } of dash.callback_context.inputs_list[0]) {
        if ((value || "") !== (read(id.name) ?? "")) change({ [id.name]: value || null });
      }
    },
  };
})();
