// Dragging a label, pinning a figure, the report's dialog, and deleting the study.
(() => {
  const { change, post, state } = window.panelmap;
  const SLACK = 3; // pixels that a click may move

  // Plotly lays a sheet over the plot to catch the pointer, so labels are found by their boxes.
  function labelAt({ target, clientX: x, clientY: y }) {
    const plot = target.closest?.(".card .figure");
    return [...(plot?.querySelectorAll(".textpoint") ?? [])].find((label) => {
      const box = label.getBoundingClientRect();
      const inside = x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
      return inside && label.closest(".trace").__data__[0].trace.meta?.labels;
    });
  }

  // The label's new place, in pixels from its point, as they are before any zoom.
  function dropped(label, moved) {
    const plot = label.closest(".figure");
    const { trace } = label.closest(".trace").__data__[0];
    const at = label.__data__.i;
    const offset = ["x", "y"].map((side, n) => {
      const axis = plot._fullLayout[trace[`${side}axis`].replace(side, `${side}axis`)];
      const now = axis.l2p(trace[side][at]) - axis.l2p(trace.meta.points[at][n]);
      return Math.round((now + moved[n]) / (plot.layout.meta?.zoom ?? 1));
    });
    const key = `${trace.xaxis}:${trace.meta.labels[at]}`;
    change({ [JSON.stringify(["figures", plot.closest(".card").dataset.view, "labels", key])]: offset });
  }

  // A click on a product's name is one on its point.
  function clicked(label) {
    label.style.translate = "";
    const plot = label.closest(".figure");
    const name = label.closest(".trace").__data__[0].trace.meta.labels[label.__data__.i];
    const data = plot.data.find(({ meta }) => meta?.opens && meta.choices.includes(name));
    if (data) plot.emit("plotly_click", { points: [{ data, pointNumber: data.meta.choices.indexOf(name) }] });
  }

  document.addEventListener("pointerdown", (down) => {
    const label = down.button === 0 && labelAt(down);
    if (!label) return;
    down.preventDefault();
    const moved = (event) => [event.clientX - down.clientX, event.clientY - down.clientY];
    const follow = (event) => (label.style.translate = moved(event).map((n) => `${n}px`).join(" "));
    const drop = (event) => {
      document.removeEventListener("pointermove", follow);
      if (Math.hypot(...moved(event)) <= SLACK) return clicked(label);
      label.closest(".figure").once("plotly_afterplot", () => (label.style.translate = ""));
      label.closest(".figure").marks = {}; // so that it is redrawn even if the label cannot move
      dropped(label, moved(event));
    };
    document.addEventListener("pointermove", follow);
    document.addEventListener("pointerup", drop, { once: true });
  }, true);

  document.addEventListener("pointermove", (event) => {
    event.target.closest?.(".figure")?.classList.toggle("on-label", !!labelAt(event));
  });

  function pin(control) {
    const now = state();
    const fields = JSON.parse(control.dataset.pin).map((field) => [field, now[field] ?? null]);
    const own = { view: control.closest(".card").dataset.view, ...Object.fromEntries(fields) };
    const known = Object.values(now.pins ?? {}).some((other) => JSON.stringify(other) === JSON.stringify(own));
    if (!known) change({ [`pins.p${Date.now()}`]: own });
    window.panelmap.tell("Pinned for the report, as it is now");
  }

  function toggle(dialog) {
    if (dialog.open) return dialog.close();
    change({ dialog: Date.now() });
    dialog.show();
  }

  async function remove(control) {
    const answer = await post("_live/delete", state()).then((reply) => reply.json()).catch(() => null);
    if (answer?.status !== "ready") return window.panelmap.tell("The server does not answer, so the study may not be deleted. Try again.");
    control.closest("details").open = false;
    change(Object.fromEntries(Object.keys(state()).map((field) => [field, null])));
    window.panelmap.tell("The study was deleted from the server");
  }

  const reveal = ({ target }) => target.id === "deletion" && target.open && target.scrollIntoView({ block: "nearest" });
  document.addEventListener("toggle", reveal, true);

  document.addEventListener("click", ({ target }) => {
    if ("delete" in target.dataset) remove(target);
    if (target.dataset.pin) pin(target);
    if (target.dataset.dialog) toggle(document.getElementById(target.dataset.dialog));
  });
})();
