// What dcc.Upload lacks: a drop anywhere on the page, and a message for a file that is too large.
(() => {
  const opening = (data) => window.dash_clientside.set_props("opening", { data });
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");

  function refusal(files) {
    const most = Number(document.querySelector("[data-most-bytes]").dataset.mostBytes);
    const size = [...files].reduce((sum, file) => sum + file.size, 0);
    if (size === 0 && files.length) return `${files[0].name} is empty. Check that it was saved.`;
    if (size <= most) return null;
    return (
      `This has ${Math.ceil(size / 1e6)} MB of data; the limit is ${most / 1e6}. ` +
      "Remove the sheets and columns that you do not need, or split the study."
    );
  }

  // These listen in the capture phase, so that they run before the control's own handlers.
  const onChange = (event) => {
    if (event.target.type !== "file") return;
    // An input that still held this file would not report it when it is chosen again.
    setTimeout(() => (event.target.value = ""));
    const error = refusal(event.target.files);
    if (!error) return;
    event.stopPropagation();
    opening({ error });
  };

  const onDrop = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.remove("dragging");
    const zone = event.target.closest?.(".drop-target") ?? document.getElementById("upload");
    const input = zone.querySelector("input");
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  };

  const onDrag = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dragging", event.type !== "dragleave" || !!event.relatedTarget);
  };

  window.addEventListener("change", onChange, true);
  window.addEventListener("drop", onDrop, true);
  for (const type of ["dragenter", "dragover", "dragleave"]) window.addEventListener(type, onDrag, true);

  document.addEventListener("click", (event) => {
    if (event.target.closest("[data-dismiss]")) opening(null);
  });
})();
