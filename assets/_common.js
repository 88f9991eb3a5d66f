// What the other scripts share. Dash loads them in alphabetical order, and this one first.
window.panelmap = {
  pause: (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds)),

  element(tag, { dataset = {}, ...properties }, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    Object.assign(made.dataset, dataset);
    made.append(...children);
    return made;
  },

  post(route, state) {
    const headers = { "Content-Type": "application/json" };
    return fetch(route, { method: "POST", headers, body: JSON.stringify(state) });
  },

  state: () => JSON.parse(sessionStorage.getItem("panelmap") ?? "{}"),
  change: (changes) => window.dash_clientside.panelmap.change(changes),
};
