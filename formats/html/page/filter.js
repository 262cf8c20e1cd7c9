// What a filter leaves of the outline, and how the page's address spells it.

/**
 * @typedef {object} Filter
 * @property {string} query As it was typed.
 * @property {string} state `all`, `open` or `done`.
 * @property {string} view A key of VIEWS.
 * @property {number} tag An item, or NONE.
 * @property {string} period `YYYY` or `YYYY-MM` in which the item was completed, or empty.
 */

/** @type {Readonly<Filter>} */
const NO_FILTER = { query: "", state: "all", view: "all", tag: NONE, period: "" };

/** Why a filter keeps an item: it matches, leads to a match, or lies inside one. */
const Mark = Object.freeze({ hidden: 0, match: 1, above: 2, inside: 3 });

/** @type {Record<string, {name: string, holds: (item: Item) => boolean}>} */
const VIEWS = {
  all: { name: "Everything", holds: () => true },
  flagged: { name: "Flagged", holds: (item) => item.flagged === true },
  due: { name: "With a due date", holds: (item) => "due" in item.facts },
  note: { name: "With a note", holds: (item) => "note" in item || "blocks" in item },
  files: { name: "With attachments", holds: (item) => "files" in item },
};

/**
 * @param {Item} item
 * @param {string} state
 */
function isInState(item, state) {
  return state === "all" || isClosed(item) === (state === "done");
}

/** The outline through a filter. Each count leaves out the choice that it stands beside. */
class Sifting {
  /**
   * @param {Outline} outline
   * @param {Filter} filter
   */
  constructor(outline, filter) {
    this.outline = outline;
    this.filter = filter;
    this.words = wordsOf(filter.query);
    /** Whether it leaves out nothing but by state. */
    this.isWhole =
      !this.words.length && filter.view === NO_FILTER.view && filter.tag === NONE && !filter.period;

    const { length } = outline.items;
    this.marks = new Uint8Array(length);
    /** For each match, how many of its children are left out but for their state. */
    this.leftOut = new Int32Array(length);
    /** @type {Set<number>} What starts folded: the items with no match below them. */
    this.folded = new Set();
    this.count = 0;
    /** @type {Record<string, number>} */
    this.viewCounts = Object.fromEntries(Object.keys(VIEWS).map((view) => [view, 0]));
    /** For each tag, the items that have it or a tag below it. */
    this.tagCounts = new Int32Array(length);
    /** @type {Item[]} The done and dropped matches, of any period. */
    this.closed = [];

    this.findMatches();
    this.addContext();
  }

  findMatches() {
    const { outline, words } = this;
    const { state, view, tag, period } = this.filter;
    const views = Object.entries(VIEWS);
    const lastCounted = new Int32Array(outline.items.length).fill(NONE);
    outline.items.forEach((item, index) => {
      // Tags are in the sidebar, and join the outline only to be found.
      if (item.kind === "group" || (item.kind === "tag" && !words.length)) return;
      if (!isInState(item, state)) return;
      if (!words.every((word) => outline.searchText(index).includes(word))) return;
      const tags = outline.tagsOf(item);
      const inView = VIEWS[view].holds(item);
      const inTag = tag === NONE || tags.some((own) => own >= tag && own < outline.ends[tag]);
      const counts = isContent(item) || words.length > 0;
      if (inView && inTag && counts && isClosed(item)) this.closed.push(item);
      if (period && !item.facts.completed?.startsWith(period)) return;
      if (inView && inTag) this.marks[index] = Mark.match;
      if (!counts) return;
      if (inView && inTag) this.count++;
      for (const [key, { holds }] of inTag ? views : []) if (holds(item)) this.viewCounts[key]++;
      for (let own of inView ? tags : []) {
        for (; own !== NONE && lastCounted[own] !== index; own = outline.parents[own]) {
          lastCounted[own] = index;
          this.tagCounts[own]++;
        }
      }
    });
  }

  addContext() {
    const { marks } = this;
    const { items, parents } = this.outline;
    const holdsMatch = new Uint8Array(items.length);
    for (let index = items.length - 1; index >= 0; index--) {
      if (holdsMatch[index]) marks[index] ||= Mark.above;
      if (marks[index] && parents[index] !== NONE) holdsMatch[parents[index]] = 1;
    }
    parents.forEach((parent, index) => {
      if (marks[index] || !marks[parent] || !isInState(items[index], this.filter.state)) return;
      if (!holdsMatch[parent]) marks[index] = Mark.inside;
      if (marks[parent] !== Mark.match || items[index].kind === "tag") return;
      if (holdsMatch[parent]) this.leftOut[parent]++;
      else this.folded.add(parent);
    });
  }

  /**
   * Brings in what was left out below a match.
   * @param {number} match
   */
  widen(match) {
    const { items, parents, ends } = this.outline;
    for (let index = match + 1; index < ends[match]; index++) {
      const parent = parents[index];
      const follows = parent === match || this.marks[parent] === Mark.inside;
      if (follows && isInState(items[index], this.filter.state)) this.marks[index] ||= Mark.inside;
    }
    this.leftOut[match] = 0;
  }
}

/**
 * `#ID?search=roses&state=open`, with only what differs from NO_FILTER.
 * @param {Outline} outline
 * @param {Filter} filter
 * @param {number} index The open item, or NONE.
 */
function addressOf(outline, { query, state, view, tag, period }, index) {
  const parts = new URLSearchParams();
  if (query) parts.set("search", query);
  if (state !== NO_FILTER.state) parts.set("state", state);
  if (view !== NO_FILTER.view) parts.set("view", view);
  if (tag !== NONE) parts.set("tag", outline.items[tag].id);
  if (period) parts.set("completed", period);
  const id = index === NONE ? "" : encodeURIComponent(outline.items[index].id);
  return `#${id}${String(parts) && `?${parts}`}`;
}

/**
 * The reverse. What is not understood is left out.
 * @param {Outline} outline
 * @param {string} address
 * @returns {{filter: Filter, index: number}}
 */
function readAddress(outline, address) {
  const [, id, rest] = /^#?([^?]*)(.*)$/s.exec(address) ?? [];
  const parts = new URLSearchParams(rest);
  const part = (/** @type {string} */ name) => parts.get(name) ?? "";
  const tag = outline.find(part("tag"));
  return {
    index: outline.find(new URLSearchParams(`id=${id}`).get("id") ?? ""),
    filter: {
      query: part("search"),
      state: ["open", "done"].includes(part("state")) ? part("state") : NO_FILTER.state,
      view: Object.hasOwn(VIEWS, part("view")) ? part("view") : NO_FILTER.view,
      tag: outline.items[tag]?.kind === "tag" ? tag : NONE,
      period: /^\d{4}(-(0[1-9]|1[0-2]))?$/.test(part("completed")) ? part("completed") : "",
    },
  };
}
