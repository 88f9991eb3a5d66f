// A lab exports the same layout every week, so a corrected reading is offered again for the next
// file with the same headers. It stays in this browser, under a hash of those headers.
(() => {
  const KEY = "panelmap-readings";
  const MOST = 100;

  function kept() {
    try {
      return JSON.parse(localStorage.getItem(KEY)) ?? {};
    } catch {
      return {};
    }
  }

  function keep(signature, reading) {
    const others = Object.entries(kept()).filter(([own]) => own !== signature);
    const own = signature && Object.keys(reading).length ? [[signature, reading]] : [];
    try {
      localStorage.setItem(KEY, JSON.stringify(Object.fromEntries([...others, ...own].slice(-MOST))));
    } catch {
      // Storage is full or forbidden; the study opens all the same.
    }
  }

  document.addEventListener("click", (event) => {
    const { remember } = event.target.closest("[data-remember]")?.dataset ?? {};
    if (remember) keep(...JSON.parse(remember));
  });

  // The server's changes for a file that was just read, unless the analyst knew better last time.
  window.panelmap.opened = ({ signature, ...changes }) => {
    const reading = signature && kept()[signature.headers];
    if (!reading) return changes;
    window.dash_clientside.set_props("opening", { data: null });
    return { draft: { token: signature.token, reading, remembered: true } };
  };
})();
