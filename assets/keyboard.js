// Menus close as menus do, and focus survives when the server redraws the control that had it.
(() => {
  const openMenus = () => document.querySelectorAll("details.menu[open]");

  document.addEventListener("click", ({ target }) => {
    for (const menu of openMenus()) {
      if (!menu.contains(target) || target.closest(".popover button")) menu.open = false;
    }
  });

  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    if (!openMenus().length) document.querySelector("dialog[open] [data-dialog], .enlarged .resize")?.click();
    for (const menu of openMenus()) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
  });

  const nameOf = (control) => control.getAttribute("aria-label") ?? control.textContent;
  let last = null;

  document.addEventListener("focusin", ({ target }) => {
    const region = target.parentElement?.closest("[id]");
    last = region && { control: target, region: region.id, name: nameOf(target) };
  });

  new MutationObserver(() => {
    // Dash leads the Tab key to its lists through a nameless input, which base.css removes.
    for (const list of document.querySelectorAll('.dash-dropdown[tabindex="-1"]')) list.tabIndex = 0;
    if (last && !last.control.isConnected && document.activeElement === document.body) {
      const region = document.getElementById(last.region);
      const controls = [...(region?.querySelectorAll("button, select, input") ?? [])];
      (controls.find((c) => nameOf(c) === last.name) ?? controls[0])?.focus({ preventScroll: true });
    }
  }).observe(document.body, { childList: true, subtree: true });
})();
