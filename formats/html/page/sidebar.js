// The views and the tags, each with the number of items that choosing it would give.

const MOST_SIDEBAR_TAGS = 1000;

class Sidebar {
  /**
   * @param {Outline} outline
   * @param {(change: Partial<Filter>) => void} choose
   */
  constructor(outline, choose) {
    /** @type {((sifting: Sifting) => void)[]} */
    this.updates = [];
    const { items } = outline;
    for (const [view, { name, holds }] of Object.entries(VIEWS)) {
      if (view !== NO_FILTER.view && !items.some(holds)) continue;
      const entry = this.addEntry(
        name,
        (isOn) => choose({ view: isOn ? NO_FILTER.view : view }),
        ({ filter, viewCounts }) => [filter.view === view, viewCounts[view]],
      );
      byId("views").append(entry);
    }
    const tags = [...items.keys()].filter((index) => items[index].kind === "tag");
    for (const tag of tags.slice(0, MOST_SIDEBAR_TAGS)) {
      const entry = this.addEntry(
        items[tag].title,
        (isOn) => choose({ tag: isOn ? NONE : tag }),
        ({ filter, tagCounts }) => [filter.tag === tag, tagCounts[tag]],
      );
      entry.title = outline.tagName(tag);
      entry.style.setProperty("--depth", String(items[tag].depth));
      byId("tags").append(entry);
    }
    const more = tags.length - MOST_SIDEBAR_TAGS;
    if (more > 0)
      byId("tags").append(element("p", "", `Search for the other ${counted(more, "tag")}.`));
    byId("tags-heading").hidden = !tags.length;
  }

  /**
   * @param {string} label
   * @param {(isOn: boolean) => void} toggle
   * @param {(sifting: Sifting) => [isOn: boolean, count: number]} stateIn
   */
  addEntry(label, toggle, stateIn) {
    const number = element("small", "");
    const press = () => toggle(entry.getAttribute("aria-pressed") === "true");
    const entry = button("", press, element("span", "", label), number);
    this.updates.push((sifting) => {
      const [isOn, count] = stateIn(sifting);
      entry.setAttribute("aria-pressed", String(isOn));
      entry.classList.toggle("empty", count === 0);
      number.textContent = NUMBERS.format(count);
    });
    return entry;
  }

  /** @param {Sifting} sifting */
  show(sifting) {
    for (const update of this.updates) update(sifting);
  }

  /** On a narrow screen it is a drawer. */
  get isOpen() {
    return document.body.classList.contains("menu-open");
  }

  /** @param {boolean} isOpen */
  set isOpen(isOpen) {
    if (isOpen === this.isOpen) return;
    document.body.classList.toggle("menu-open", isOpen);
    byId("menu").setAttribute("aria-expanded", String(isOpen));
    byId("main").inert = byId("details").inert = isOpen;
    (isOpen ? byId("views").querySelector("button") : byId("menu"))?.focus();
  }
}
