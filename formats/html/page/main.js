// Ties the controls, the list and the details together.

/** A longer outline starts with its projects folded. */
const MOST_UNFOLDED = 500;
const RETRY_MILLISECONDS = 1000;

class Page {
  /** @param {Data} data */
  constructor(data) {
    this.outline = new Outline(data);
    this.filter = NO_FILTER;
    /** The item in the details, or NONE. */
    this.chosen = NONE;
    /** The item in the address. The arrow keys leave it be, as browsers ration its changes. */
    this.opened = NONE;
    this.retry = 0;
    /** @type {Set<number>} The folds of the whole outline, which a search leaves as they are. */
    this.folded = new Set();
    /** @type {Setting} */
    this.setting = {
      outline: this.outline,
      addressOfItem: (index) => addressOf(this.outline, this.filter, index),
    };

    this.search = /** @type {HTMLInputElement} */ (byId("search"));
    this.list = new List(
      this.outline,
      (index) => this.showDetails(index),
      (index, byKey) => this.open(index, byKey),
    );
    this.sidebar = new Sidebar(this.outline, (change) => {
      if (change.tag !== undefined && change.tag !== NONE) this.chosen = change.tag;
      this.narrow(change);
      this.sidebar.isOpen = false;
    });
    this.chart = new Chart((period) => this.narrow({ period }));
    this.printer = new Printer(this.setting, () =>
      this.isPrintedAlone(this.chosen) ? this.printoutOf(this.chosen) : this.printoutOfList(),
    );

    const { items } = this.outline;
    items.forEach((item, index) => {
      const isInbox = item.kind === "group" && this.outline.ends[index] < items.length;
      if (items.length > MOST_UNFOLDED && (item.kind === "project" || isInbox))
        this.folded.add(index);
    });
    byId("chart").hidden = !items.some((item) => "completed" in item.facts);
    byId("states").hidden = !items.some((item) => item.kind === "task" || isClosed(item));
    this.listen();
    this.apply(readAddress(this.outline, location.hash).filter);
    this.followAddress();
  }

  listen() {
    /** @type {(id: string, action: (event: Event) => void) => void} */
    const onClick = (id, action) => byId(id).addEventListener("click", action);
    for (const control of byId("states").querySelectorAll("button"))
      control.addEventListener("click", () => this.narrow({ state: control.value }));
    this.search.addEventListener("input", () => this.narrow({ query: this.search.value }));
    this.search.addEventListener("keydown", (event) => {
      if (event.isComposing || (event.key !== "ArrowDown" && event.key !== "Enter")) return;
      event.preventDefault();
      this.list.box.focus();
      const first = this.list.marks.indexOf(Mark.match);
      if (first !== NONE) this.list.select(first);
    });
    onClick("fold-all", () => this.list.foldAll(true));
    onClick("unfold-all", () => this.list.foldAll(false));
    onClick("print", () => this.printer.print(this.printoutOfList()));
    onClick("menu", () => (this.sidebar.isOpen = true));
    onClick("shade", () => (this.sidebar.isOpen = false));
    onClick("close", () => this.close());
    onClick("item", (event) => {
      // Back returns to the item that holds the link, even if the arrow keys led to it.
      if (/** @type {Element} */ (event.target).closest(".internal")) this.remember(this.chosen);
    });
    window.addEventListener("hashchange", () => this.followAddress());
    window.addEventListener("resize", () => (this.sidebar.isOpen &&= !!byId("menu").offsetWidth));
    document.addEventListener("keydown", (event) => this.press(event));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    document.body.classList.add("by-key");
    if (event.isComposing || byId("viewer").hasAttribute("open")) return;
    if (event.key === "/" && event.target !== this.search) {
      event.preventDefault();
      this.returnToList();
      this.search.focus();
      this.search.select();
    } else if (event.key === "Escape" && this.sidebar.isOpen) {
      this.sidebar.isOpen = false;
    } else if (event.key === "Escape") {
      if (event.target === this.list.box || event.target === this.search) this.clearFilter();
      this.close();
    }
  }

  /** @param {Partial<Filter>} change */
  narrow(change) {
    this.apply({ ...this.filter, ...change });
    this.remember(this.opened);
  }

  /** @param {Filter} filter */
  apply(filter) {
    this.filter = filter;
    if (this.search.value !== filter.query) this.search.value = filter.query;
    const sifting = new Sifting(this.outline, filter);
    this.list.show(sifting, sifting.isWhole ? this.folded : sifting.folded);
    this.sidebar.show(sifting);
    this.chart.show(sifting.closed, filter.period);
    for (const control of byId("states").querySelectorAll("button"))
      control.setAttribute("aria-pressed", String(control.value === filter.state));
    byId("count").textContent = counted(sifting.count, "item");
    this.drawChips();
    if (this.chosen !== NONE) this.showDetails(this.chosen);
  }

  /** @returns {[label: string, undo: Partial<Filter>][]} */
  choices() {
    const { view, tag, period } = this.filter;
    /** @type {[string, Partial<Filter>][]} */
    const made = [];
    if (view !== NO_FILTER.view) made.push([VIEWS[view].name, { view: NO_FILTER.view }]);
    if (tag !== NONE) made.push([this.outline.tagName(tag), { tag: NONE }]);
    if (period) made.push([`Completed in ${periodInWords(period)}`, { period: "" }]);
    return made;
  }

  drawChips() {
    const chips = byId("chips");
    const hadFocus = chips.contains(document.activeElement);
    chips.replaceChildren();
    for (const [label, undo] of this.choices()) {
      const chip = chips.appendChild(button("chip", () => this.narrow(undo), `${label} ×`));
      chip.setAttribute("aria-label", `Remove the filter ${label}`);
    }
    if (hadFocus) (chips.querySelector("button") ?? this.list.box).focus();
  }

  /** Keeps the chosen item in sight. */
  clearFilter() {
    this.narrow(NO_FILTER);
    if (this.list.marks[this.chosen]) this.list.select(this.chosen);
  }

  /** @param {number} index */
  showDetails(index) {
    this.chosen = index;
    const isHidden = !this.list.marks[index] && this.outline.items[index].kind !== "tag";
    /** @type {(action: () => void) => () => void} */
    const thenList = (action) => () => {
      action();
      this.close();
    };
    const details = renderDetails(index, this.setting, this.list.sifting.words, {
      chooseTag: (tag) => thenList(() => this.narrow({ tag })),
      unhide: isHidden ? thenList(() => this.clearFilter()) : undefined,
      print: () => this.printer.print(this.printoutOf(index)),
    });
    const hadFocus = byId("item").contains(document.activeElement);
    byId("item").replaceChildren(details);
    byId("item").hidden = false;
    byId("help").hidden = true;
    if (hadFocus) byId("details").focus();
    scrollToFound();
  }

  /**
   * Shows an item, even one that the filter hides. On a phone its details cover the list.
   * @param {number} index
   * @param {boolean} focusDetails
   */
  open(index, focusDetails) {
    if (this.list.marks[index]) {
      this.list.select(index);
    } else {
      this.list.deselect();
      this.showDetails(index);
    }
    document.body.classList.add("details-open");
    if (focusDetails || getComputedStyle(this.list.box).visibility === "hidden")
      byId("details").focus();
    scrollToFound();
    // A step in the history lets a phone's Back button return to the list.
    this.remember(index, this.opened === NONE);
  }

  close() {
    this.returnToList();
    this.remember(NONE);
  }

  returnToList() {
    this.sidebar.isOpen = false;
    document.body.classList.remove("details-open");
    this.list.box.focus();
  }

  /**
   * Puts the filter and the open item into the address.
   * @param {number} index
   */
  remember(index, asNewStep = false) {
    this.opened = index;
    clearTimeout(this.retry);
    const address = addressOf(this.outline, this.filter, index);
    if (address === (location.hash || "#")) return;
    try {
      history[asNewStep ? "pushState" : "replaceState"](null, "", address);
    } catch {
      // Safari refuses more than a hundred changes in a short time.
      this.retry = setTimeout(() => this.remember(index, asNewStep), RETRY_MILLISECONDS);
    }
  }

  followAddress() {
    const { filter, index } = readAddress(this.outline, location.hash);
    const spelled = (/** @type {Filter} */ which) => addressOf(this.outline, which, NONE);
    if (spelled(filter) !== spelled(this.filter)) this.apply(filter);
    this.opened = index;
    if (index === NONE) this.returnToList();
    else this.open(index, true);
  }

  /**
   * Whether the browser's Print means this item, once it is chosen, rather than the list.
   * @param {number} index
   */
  isPrintedAlone(index) {
    return ["project", "folder", "note"].includes(this.outline.items[index]?.kind);
  }

  /** @returns {Printout} */
  printoutOfList() {
    const { query, state } = this.filter;
    const { rows, marks, sizes, folded } = this.list;
    const about = [
      state !== NO_FILTER.state && inWords(state),
      query && `Search: ${query}`,
      ...this.choices().map(([label]) => label),
      counted(this.list.sifting.count, "item"),
    ];
    return {
      title: document.title,
      subtitle: about.filter(Boolean).join(" · "),
      rows,
      marks,
      foldedBelow: (index) => (folded.has(index) ? sizes[index] : 0),
    };
  }

  /**
   * An item with all that is below it, as far as Open or Done allows.
   * @param {number} index
   * @returns {Printout}
   */
  printoutOf(index) {
    const { items, ends } = this.outline;
    const { state } = this.filter;
    const { marks } = new Sifting(this.outline, { ...NO_FILTER, state });
    marks[index] = Mark.match;
    const rows = Array.from({ length: ends[index] - index }, (_, n) => index + n);
    const path = this.outline.ancestors(index).map((above) => items[above].title);
    const about = [path.join(" › "), state !== NO_FILTER.state && inWords(state)];
    return {
      title: document.title,
      subtitle: about.filter(Boolean).join(" · "),
      rows: rows.filter((row) => marks[row]),
      marks,
    };
  }
}

new Page(JSON.parse(byId("data").textContent ?? ""));
