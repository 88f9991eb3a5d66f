// What the other scripts share. Dash loads them in alphabetical order, and this one first.
// When a worker dies its requests fail, and Dash would leave that part of the page as it was.
// Every request here is safe to repeat.
{
  const once = window.fetch;
  const DELAYS = [300, 1000, 2500, 5000]; // milliseconds
  window.fetch = async (...request) => {
    for (const delay of DELAYS) {
      const reply = await once(...request).catch(() => null);
      if (reply && ![502, 503, 504].includes(reply.status)) return reply;
      await window.panelmap.pause(delay);
    }
    return once(...request);
  };
}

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
