// Figures are saved by the browser from what is on screen, so the server needs no renderer.
(() => {
  const DPI = 300;
  const SCREEN_DPI = 96;
  const AFTER_HEADER = 33; // the PNG signature and its IHDR chunk

  function crc32(bytes) {
    let crc = ~0;
    for (const byte of bytes) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
    }
    return ~crc >>> 0;
  }

  // Without a pHYs chunk, Word and PowerPoint take a picture to be 96 dpi, and three times too big.
  function withResolution(png) {
    const chunk = new Uint8Array(21);
    const view = new DataView(chunk.buffer);
    const perMetre = Math.round(DPI / 0.0254);
    view.setUint32(0, 9);
    chunk.set(new TextEncoder().encode("pHYs"), 4);
    view.setUint32(8, perMetre);
    view.setUint32(12, perMetre);
    chunk[16] = 1;
    view.setUint32(17, crc32(chunk.subarray(4, 17)));
    return [png.subarray(0, AFTER_HEADER), chunk, png.subarray(AFTER_HEADER)];
  }

  async function picture(plot, format) {
    const size = { width: plot.clientWidth, height: plot.clientHeight };
    const scale = format === "png" ? DPI / SCREEN_DPI : 1;
    const data = await Plotly.toImage(plot, { format, scale, imageDataOnly: true, ...size });
    if (format === "svg") return new Blob([data], { type: "image/svg+xml" });
    const png = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
    return new Blob(withResolution(png), { type: "image/png" });
  }

  async function numbers(part) {
    const { route, state } = part.shown;
    return (await window.panelmapPost(`${route}/csv`, state)).blob();
  }

  document.addEventListener("click", async (event) => {
    const control = event.target.closest("[data-save]");
    if (!control) return;
    const format = control.dataset.save;
    const part = control.closest(".live");
    const file = format === "csv" ? numbers(part) : picture(part.querySelector(".figure"), format);
    const link = document.createElement("a");
    link.download = `${part.shown.stem}.${format}`;
    link.href = URL.createObjectURL(await file);
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
})();
