// Every file is made by the server (see components/dialogs/reporting.py), which may first say "not yet".
(() => {
  const { element, pause, post, state } = window.panelmap;
  const RETRY = 100; // milliseconds
  let current = null; // the download under way

  function say(className, ...content) {
    const role = className === "problem" ? "alert" : "status";
    const box = element("div", { className, role }, ...content);
    document.getElementById("exporting").replaceChildren(box);
    return box;
  }

  function clear() {
    current = null;
    document.getElementById("exporting").replaceChildren();
  }

  const button = (text) => element("button", { className: "button", onclick: clear }, text);
  const refuse = (text) => say("problem", element("p", {}, text), button("Close"));

  window.panelmap.tell = (text) => {
    const box = say("working", text);
    setTimeout(() => box.remove(), 2500);
  };

  // Null if the analyst cancels, or the server refuses.
  async function made(order) {
    const own = (current = { ...state(), order });
    const bar = element("progress", { ariaLabel: "Progress" });
    const doing = element("span", {});
    while (current === own) {
      const reply = await post("_export", own).catch(() => null);
      if (current !== own) break;
      if (reply?.status === 200) {
        const name = decodeURIComponent(reply.headers.get("Content-Disposition").split("''")[1]);
        const blob = await reply.blob();
        clear();
        return { name, blob };
      }
      const answer = await reply?.json().catch(() => null);
      if (reply?.status !== 202) {
        refuse(answer?.error ?? "Panelmap's server does not answer. Check that it is running.");
        break;
      }
      if (!bar.isConnected) say("working", doing, bar, button("Cancel"));
      doing.textContent = answer.reason || "Making the file";
      if (answer.fraction) bar.value = answer.fraction;
      await pause(RETRY);
    }
    return null;
  }

  function orderOf(control, extension) {
    const card = control.closest(".card");
    if ("feedback" in control.dataset) return { extension, feedback: true };
    if (!card) return { extension };
    if (!card.dataset.view) return { extension, table: state().table ?? "scores_as_read" };
    return { extension, view: card.dataset.view, size: card.wanted.state.size };
  }

  async function save(control) {
    const file = await made(orderOf(control, control.dataset.save));
    if (!file) return;
    const link = element("a", { download: file.name, href: URL.createObjectURL(file.blob) });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  }

  // The clipboard must be asked during the click, so it gets a promise of the picture.
  async function copy(control) {
    const png = () => made(orderOf(control, ".png")).then(({ blob }) => blob.slice(0, blob.size, "image/png"));
    try {
      await navigator.clipboard.write([new ClipboardItem({ "image/png": png() })]);
      window.panelmap.tell("Copied");
    } catch {
      refuse("The browser did not allow copying, which needs HTTPS or this computer. Download the PNG instead.");
    }
  }

  document.addEventListener("click", ({ target }) => {
    const control = target.closest("[data-save], [data-copy]");
    if (control) (control.dataset.save ? save : copy)(control);
  });
})();
