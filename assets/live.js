// The parts of the page that follow the slider (see components/kit/live.py). Each asks the server for
// its content and writes the reply into its slots. Text always goes in as text, never as HTML.
(() => {
  const RETRY = 60; // milliseconds; the server itself waits before it answers "pending"
  const HEAD_START = 70;
  const WORDS_FIRST = 200;
  const FRAME = 20;
  const LONGEST_WAIT = 1000;
  const REST = 400;
  const OFFLINE = "Panelmap's server does not answer. The page will carry on when it is back.";
  // Panel data is confidential: nothing in a figure may offer to send it anywhere.
  const CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false };

  const { element, pause, post } = window.panelmap;

  // Plotly loads once the page is up, and draws once unseen, so that the first upload is quick.
  let plotly;
  const loadPlotly = () =>
    (plotly ??= new Promise((onload, onerror) => {
      const src = document.querySelector("meta[name=plotly]").content;
      document.head.append(element("script", { src, onload, onerror }));
    }).then(() => {
      const y = [...Array(40).keys()];
      const text = y.map((n) => `<b>${n}</b>`);
      const data = [{ y, text, mode: "markers+text" }, { y, fill: "toself" }, { type: "heatmap", z: [y, y] }];
      const xaxis = { tickvals: y, ticktext: text, tickangle: -90, title: { text: "." } };
      const layout = { xaxis, yaxis: { scaleanchor: "x" }, annotations: [{ text: "." }], shapes: [{}] };
      return Plotly.toImage({ data, layout }, { format: "svg" });
    }));

  // A trace's `meta` says which field of the state a click sets, and to what.
  function pick({ points }) {
    const point = points.find((p) => p.data.meta?.field);
    if (!point) return;
    const { field, choices, opens } = point.data.meta;
    const choice = choices[[point.pointNumber].flat()[0]];
    if (!opens) return window.dash_clientside.panelmap.pick(field, choice);
    window.panelmap.change({ [field]: choice, tab: document.getElementById("cards").dataset.productPage, enlarged: null });
    window.scrollTo(0, 0);
  }

  const plots = new Set();

  async function drawFigure(slot, { data, layout }) {
    await loadPlotly();
    const size = { width: slot.clientWidth, height: slot.clientHeight };
    await Plotly.react(slot, data, { ...size, ...layout }, CONFIG);
    if (plots.has(slot)) return;
    slot.on("plotly_click", pick);
    for (const plot of plots) if (!plot.isConnected && plots.delete(plot)) Plotly.purge(plot);
    plots.add(slot);
  }

  function menu({ label, options, hidden, ...dataset }) {
    const select = element("select", { ariaLabel: label, hidden, dataset });
    FILLERS.options(select, options);
    return select;
  }

  // The first `labels` cells of a row name it. A cell is text, or [text, class, hover text, menu].
  function table({ head, rows, labels }) {
    const cell = (heading) => (content, column) => {
      const [text, style = "", title = "", choices] = [content].flat();
      const className = column < labels ? `label ${style}` : style;
      return element(heading || column < labels ? "th" : "td", { className, title }, text, choices ? menu(choices) : "");
    };
    const row = (cells, heading) => element("tr", {}, ...cells.map(cell(heading)));
    const body = element("tbody", {}, ...rows.map((cells) => row(cells, false)));
    return element("table", {}, element("thead", {}, row(head, true)), body);
  }

  function button(text, style, actions, ariaLabel = text) {
    const dataset = Object.fromEntries(Object.entries(actions).map(([name, own]) => [name, JSON.stringify(own)]));
    return element("button", { className: `button ${style}`, dataset, ariaLabel }, text);
  }

  // One section of the report: whether it is in, and buttons that move it or take away its pin.
  // The start of the appendix is neither in nor out.
  function reportRow([key, label, checked, pinned], at, all) {
    const set = (changes, text, name) => button(text, "quiet", { set: changes }, `${name}: ${label}`);
    const moved = (to) => ({ "report.order": all.map(([own]) => own).toSpliced(at, 1).toSpliced(Math.max(to, 0), 0, key) });
    const dataset = { set: JSON.stringify({ [`report.shown.${key}`]: !checked }) };
    const box = element("input", { type: "checkbox", checked, ariaLabel: label, dataset });
    const tick = checked === null ? element("strong", {}, label) : element("label", {}, box, label);
    const unpin = pinned ? [set({ [`pins.${key}`]: null }, "×", "Unpin")] : [];
    return element("li", {}, tick, ...unpin, set(moved(at - 1), "↑", "Earlier"), set(moved(at + 1), "↓", "Later"));
  }

  // One way to read a file, which a click chooses.
  function reading({ text, rows, ...actions }) {
    const choose = button(text, rows.length ? "reading" : "quiet", actions);
    if (!rows.length) return choose;
    choose.replaceChildren(element("strong", {}, text), table({ head: rows[0], rows: rows.slice(1), labels: 0 }));
    return choose;
  }

  // Questions of one type and scale, with the menus that change those that are ticked.
  function group({ names, menus }) {
    const box = ([name, value]) => element("label", {}, element("input", { type: "checkbox", checked: true, value }), name);
    const own = menus.map((choices) => element("div", {}, menu(choices)));
    return element("div", { className: "group" }, ...own, element("div", {}, ...names.map(box)));
  }

  const FILLERS = {
    text: (slot, text) => (slot.textContent = text),
    hidden: (slot, hidden) => (slot.hidden = hidden),
    open: (slot, open) => (slot.open = open),
    remember: (slot, reading) => (slot.dataset.remember = JSON.stringify(reading)),
    readings: (slot, readings) => slot.replaceChildren(...readings.map(reading)),
    groups: (slot, groups) => slot.replaceChildren(...groups.map(group)),
    height: (slot, height) => (slot.style.height = height ? `${height}px` : ""),
    table: (slot, content) => slot.replaceChildren(table(content)),
    figure: drawFigure,
    sets(slot, changes) {
      slot.disabled = !changes;
      slot.dataset.set = JSON.stringify(changes ?? {});
    },
    options(slot, options) {
      slot.replaceChildren(...options.map(([text, value, on]) => new Option(text, value, on, on)));
    },
    buttons(slot, buttons) {
      slot.replaceChildren(...buttons.map(([text, toggle]) => button(text, "small", { toggle })));
    },
    boxes(slot, rows) {
      const box = ({ type, label, ...dataset }) => element("input", { type, ariaLabel: label, placeholder: dataset.fallback, dataset });
      const row = (parts) => element("div", { className: "boxes" }, ...parts.map((part) => (part.type ? box(part) : part)));
      slot.replaceChildren(...rows.map(row));
    },
    async findings(slot, rows) {
      while (slot.querySelector("textarea")) await pause(RETRY); // nobody loses what they are typing
      slot.replaceChildren(...rows.map(window.panelmap.finding));
      document.body.classList.toggle("has-stale", Boolean(document.querySelector("li .stale")));
    },
    links(slot, links) {
      const link = ([text, set, current]) => element("button", { dataset: { set: JSON.stringify(set) }, ariaCurrent: current ? "page" : "false" }, text);
      slot.replaceChildren(...links.map(link));
    },
    picks: (slot, picks) => slot.replaceChildren(...picks.map(reportRow)),
    lines(slot, lines) {
      const line = ([lead, text]) => element("li", {}, element("strong", {}, lead), text);
      slot.replaceChildren(...lines.map(line));
    },
  };

  async function fill(part, slots) {
    for (const [name, contents] of Object.entries(slots)) {
      const slot = part.dataset.slot === name ? part : part.querySelector(`[data-slot="${name}"]`);
      for (const [kind, content] of Object.entries(slot ? contents : {})) {
        // Filling a slot again would reset its scrolling, or close it if it is an open menu.
        const mark = JSON.stringify(kind === "figure" ? [content, slot.clientWidth, slot.clientHeight] : content);
        if ((slot.marks ??= {})[kind] === mark) continue;
        slot.marks[kind] = mark;
        await FILLERS[kind](slot, content);
      }
    }
  }

  async function ask(route, state) {
    try {
      return await (await post(route, state)).json();
    } catch {
      return { status: "pending", slots: { doing: { text: OFFLINE } } };
    }
  }

  const inSight = () =>
    [...document.querySelectorAll(".card.live")].filter((card) => {
      const { top, bottom } = card.getBoundingClientRect();
      return bottom > 0 && top < innerHeight;
    });

  // Until these cards have drawn what they were last asked for.
  async function drawn(cards, patience) {
    const asked = () => Promise.all(cards.map((card) => card.asked));
    const all = pause(0).then(asked).then(() => Promise.allSettled(cards.map((card) => card.drawn)));
    await Promise.race([all, pause(patience)]);
  }

  window.panelmapDrawn = () => drawn(inSight(), LONGEST_WAIT);

  // Long work would share the processors with the cards that need only quick work, so it follows them.
  async function quickCardsDrawn(meanwhile = () => {}) {
    const owed = () => inSight().filter((card) => !card.late && (card.brief || !card.dataset.status));
    while (owed().length) {
      if (owed().some((card) => card.brief)) meanwhile();
      await pause(FRAME);
    }
  }

  // One request at a time, always for the latest state: a fast drag skips steps, but never stalls.
  async function follow(part) {
    for (let done = null; done !== part.wanted && part.isConnected; ) {
      // The leading figure is where the eye is, so the other cards give it a head start. During a
      // drag they wait until it is drawn, which on a busy server leaves the processors to it. What
      // is no card, or is out of sight, waits for all the cards in sight.
      // A `late` part starts long work, and so lets the cards of a new study appear first.
      for (let tries = 0; part.late && !part.wanted.dragged && !inSight().length && tries < 15; tries++) await pause(RETRY);
      if (part.late && !part.wanted.dragged) await quickCardsDrawn(() => (part.dataset.status = "pending"));
      const cards = inSight();
      const ahead = part.wanted.dragged || cards.includes(part) ? cards.slice(0, 1) : cards;
      const patience = part.wanted.dragged || !cards.includes(part) ? LONGEST_WAIT : HEAD_START;
      await (part.asked = part === cards[0] || part.eager ? null : drawn(ahead, patience));
      while (part.wanted.from > performance.now()) await pause(RETRY);
      const asked = part.wanted;
      const answered = answerTo(asked, part.ready).then((answer) => wordsFirst(part, answer));
      part.ready = null;
      const status = await (part.drawn = answered.then((answer) => show(part, asked, answer)));
      if (status === "ready" && asked.dragged && part === cards[0]) askAhead(part, asked);
      if (status === "pending") await pause(RETRY);
      else done = asked;
      if (status === "more") await refine(part, asked);
    }
  }

  // A first drawing keeps the browser busy for a second, so findings that are on their way go before it.
  async function wordsFirst(part, answer) {
    const words = [...document.querySelectorAll(".live")].find((own) => own.eager && own !== part && !own.dataset.status);
    if (!words || !answer.slots?.figure) return answer;
    await Promise.race([words.drawn, pause(WORDS_FIRST)]);
    await pause(FRAME);
    return answer;
  }

  const keyOf = ({ route, state }) => JSON.stringify([route, state]);

  // Someone who steps along the slider mostly takes the next step too. While they look, it is fetched.
  async function askAhead(part, asked) {
    await drawn(inSight(), LONGEST_WAIT);
    if (asked !== part.wanted) return;
    const onward = Number((2 * asked.state.sparsity - asked.before).toFixed(2));
    const state = { ...asked.state, sparsity: onward >= 0 && onward <= 1 ? onward : asked.before };
    part.ready = { key: keyOf({ ...asked, state }), answer: ask(asked.route, state) };
  }

  // Only a finished answer keeps. Any other is asked for again.
  async function answerTo(asked, ready) {
    const early = ready?.key === keyOf(asked) && (await ready.answer);
    return early?.status === "ready" && !early.more ? early : ask(asked.route, asked.state);
  }

  // What is on screen stays there until its tests are ready, or something else is wanted.
  async function refine(part, asked) {
    await Promise.allSettled([...document.querySelectorAll(".card.live")].map((card) => card.drawn));
    await quickCardsDrawn();
    while (asked === part.wanted && part.isConnected) {
      const answer = await ask(asked.route, { ...asked.state, refining: true });
      if (answer.status === "ready" && asked === part.wanted) await show(part, asked, answer);
      if (answer.status !== "pending") return;
      await pause(RETRY);
    }
  }

  async function show(part, asked, { status, slots, fraction, more, brief }) {
    if (asked.route !== part.wanted.route || !part.isConnected) return null;
    await fill(part, slots);
    part.dataset.status = status;
    part.brief = brief && status === "pending";
    const bar = part.querySelector("progress");
    if (fraction) bar?.setAttribute("value", fraction);
    else bar?.removeAttribute("value");
    return more ? "more" : status;
  }

  window.panelmapLive = ({ element: watcher, route, lazy, eager, late }, state) => {
    const part = Object.assign(watcher.closest(".live"), { eager, late });
    const dragged = part.wanted && part.wanted.state.sparsity !== state.sparsity;
    const before = part.wanted?.state.sparsity ?? 0;
    part.wanted = { route, state, dragged, before, from: lazy && dragged ? performance.now() + REST : 0 };
    if (part.getAttribute("aria-busy") === "true") return;
    part.setAttribute("aria-busy", "true");
    follow(part).finally(() => part.setAttribute("aria-busy", "false"));
  };

  new MutationObserver((_changes, observer) => {
    if (!document.querySelector("#page:not(.loading)")) return;
    observer.disconnect();
    setTimeout(loadPlotly, 30);
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["class"] });
})();
