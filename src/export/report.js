// Draws the report of a check. Strings become text nodes, so nothing from a document is ever read as markup.

/**
 * @typedef {{file: string | null, line: number | null, column?: number | null}} Place
 * @typedef {Place & {message: string, excerpt: [string, string, string] | null}} Fault
 * @typedef {Place & {text: string, premises: number[], hasBar: boolean, label: string, details: string[], faults: number[]}} Line
 * @typedef {{lines: Line[], isChain: boolean}} Picture
 * @typedef {Place & {name: string, status: string, isExpected: boolean, system: string | null, shows: string | null,
 *   faults: Fault[], notes: Fault[], picture: Picture | null}} Tree
 * @typedef {Place & {name: string, shows: string, notes: Fault[]}} Rule
 * @typedef {{file: string, verdict: string, setting: string | null, faults: Fault[], trees: Tree[], rules: Rule[]}} Checked
 * @typedef {{verdict: string, counts: string, documents: Checked[], warnings: Fault[]}} Report
 * @typedef {(place: Place) => Node} Locator
 */

const STATUSES = ["wrong", "open", "unread", "valid"];
/** One picture shows no more lines than this at a time, and no more above one another. */
const MOST_LINES = 300;
const MOST_HEIGHT = 40;
/** How many trees are listed at a time. Each is drawn once it comes near the screen. */
const BATCH = 250;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** @type {(className: string, text: Node | string, action: () => void) => HTMLButtonElement} */
function button(className, text, action) {
  const node = element("button", className, text);
  node.addEventListener("click", action);
  return node;
}

/**
 * A name may hold characters that hide or reorder text.
 * @param {string} name
 */
export function visible(name) {
  return name.replace(/[\p{Cc}\p{Cf}]/gu, (c) => `\\u{${c.codePointAt(0)?.toString(16)}}`);
}

/** @type {(fault: Fault, locate: Locator) => HTMLElement} */
function drawFault(fault, locate) {
  const node = element("div", "fault", locate(fault), " ", fault.message);
  if (fault.excerpt) {
    const [before, marked, after] = fault.excerpt;
    node.append(element("pre", "", before, element("mark", "", marked), after));
  }
  return node;
}

/** @type {(note: Fault, locate: Locator) => HTMLElement} */
function drawNote(note, locate) {
  return element("p", "note quiet", locate(note), " ", note.message);
}

/** @param {string | null} system */
function systemText(system) {
  if (system === null || system === "vectorial") return "";
  if (system === "document") return " by the document's rules";
  return system === "given" ? " by the given rules" : ` in ${system}`;
}

/** One tree or chain. It is a single stop for Tab, and the arrow keys move within it. */
class PictureView {
  /**
   * @param {Tree} tree
   * @param {Picture} picture
   * @param {Locator} locate
   */
  constructor(tree, picture, locate) {
    this.tree = tree;
    this.lines = picture.lines;
    this.isChain = picture.isChain;
    this.locate = locate;
    this.canvas = element("div", "picture");
    this.canvas.role = "group";
    this.canvas.ariaLabel = `The lines of ${tree.name}`;
    this.about = element("div", "about math");
    this.about.ariaLive = "polite";
    /** @type {Map<number, HTMLButtonElement>} */
    this.buttons = new Map();
    /** @type {Map<number, number>} */
    this.below = new Map();
    this.lines.forEach((line, index) => line.premises.forEach((premise) => this.below.set(premise, index)));
    this.failing = this.lines.findIndex((line) => line.faults.length > 0);
  }

  /** The picture must be in the page, so that it can scroll to the failing step. */
  start() {
    const root = this.isChain ? 0 : this.lines.length - 1;
    this.draw(root);
    if (this.failing >= 0) this.select(this.failing);
    else this.reach(root).tabIndex = 0;
    const line = this.reach(this.failing >= 0 ? this.failing : root);
    const { left, width } = (line.firstElementChild ?? line).getBoundingClientRect();
    const frame = this.canvas.getBoundingClientRect();
    this.canvas.scrollLeft += left - frame.left - Math.max(0, frame.width - width) / 2;
  }

  /** @param {number} start the root of the part to draw, or the first line of a chain */
  draw(start) {
    this.buttons.clear();
    this.canvas.replaceChildren(this.isChain ? this.chain(start) : this.part(start));
  }

  /** @param {number} start */
  chain(start) {
    const chain = element("div", "chain");
    const end = Math.min(this.lines.length, start + MOST_LINES);
    if (start > 0) chain.append(element("span", ""), this.more(start - 1, "earlier lines"));
    for (let index = start; index < end; index++) {
      chain.append(element("span", "arrow math", this.lines[index].label), this.line(index));
    }
    if (end < this.lines.length) chain.append(element("span", ""), this.more(end, "later lines"));
    return chain;
  }

  /** @param {number} root */
  part(root) {
    /** The lines whose premises are drawn: those nearest to the root. */
    const unfolded = new Set();
    const queue = [{ index: root, height: 0 }];
    for (const { index, height } of queue) {
      if (queue.length > MOST_LINES || height >= MOST_HEIGHT) break;
      unfolded.add(index);
      for (const premise of this.lines[index].premises) queue.push({ index: premise, height: height + 1 });
    }
    /** @type {(index: number) => HTMLElement} */
    const inference = (index) => {
      const { premises, label } = this.lines[index];
      const above = element("div", "above");
      if (unfolded.has(index)) premises.forEach((premise) => above.append(inference(premise)));
      else if (premises.length > 0) above.append(this.more(premises[0], "⋮ premises"));
      const mark = this.lines[index].faults.length === 0 ? "" : this.tree.status === "wrong" ? "✗ " : "? ";
      return element("div", "inference", above, this.line(index), element("span", "beside math", mark + label));
    };
    const isWhole = root === this.lines.length - 1;
    return element("div", "", inference(root), isWhole ? "" : this.more(this.lines.length - 1, "⋮ down to the root"));
  }

  /** @type {(index: number, text: string) => HTMLElement} */
  more = (index, text) => {
    const node = button("link", text, () => this.select(index).focus());
    node.tabIndex = -1;
    return node;
  };

  /** @param {number} index */
  line(index) {
    const line = this.lines[index];
    const node = button("line", element("span", "", line.text), () => this.select(index));
    node.classList.toggle("barred", line.hasBar);
    node.classList.toggle("failing", line.faults.length > 0);
    node.tabIndex = -1;
    node.ariaPressed = "false";
    node.addEventListener("keydown", (event) => {
      const next = this.neighbour(index, event.key);
      if (next === undefined || next < 0 || next >= this.lines.length) return;
      event.preventDefault();
      this.select(next).focus();
    });
    this.buttons.set(index, node);
    return node;
  }

  /** @type {(index: number, key: string) => number | undefined} */
  neighbour = (index, key) => {
    if (this.isChain) return key === "ArrowUp" ? index - 1 : key === "ArrowDown" ? index + 1 : undefined;
    const below = this.below.get(index);
    const siblings = below === undefined ? [index] : this.lines[below].premises;
    const position = siblings.indexOf(index);
    return {
      ArrowUp: this.lines[index].premises[0],
      ArrowDown: below,
      ArrowLeft: siblings[position - 1],
      ArrowRight: siblings[position + 1],
    }[key];
  };

  /**
   * The button of a line. If that is not drawn, the part around it is.
   * @param {number} index
   */
  reach(index) {
    if (!this.buttons.has(index)) this.draw(this.isChain ? Math.max(0, index - MOST_LINES / 2) : this.below.get(index) ?? index);
    return this.buttons.get(index) ?? this.line(index);
  }

  /** @param {number} index */
  select(index) {
    const chosen = this.reach(index);
    for (const node of this.buttons.values()) {
      node.tabIndex = node === chosen ? 0 : -1;
      node.ariaPressed = String(node === chosen);
    }
    const line = this.lines[index];
    const verdict = line.faults.length === 0 ? "" : this.tree.status === "wrong" ? "This step fails." : "This step is not confirmed.";
    const details = line.details.map((detail) => element("p", "", detail));
    this.about.replaceChildren(element("p", "quiet", this.locate(line), " ", verdict), ...details);
    return chosen;
  }
}

export class ReportView {
  /**
   * @param {HTMLElement} root
   * @param {(place: Place) => void} [follow] makes each place a link
   */
  constructor(root, follow) {
    this.root = root;
    this.follow = follow;
    /** @type {string | null} */
    this.status = null;
    this.list = element("div", "");
    /** @type {Map<Element, () => void>} */
    this.undrawn = new Map();
    this.observer = new IntersectionObserver((entries) => {
      for (const entry of entries) if (entry.isIntersecting) this.undrawn.get(entry.target)?.();
    }, /** @type {IntersectionObserverInit} */ ({ rootMargin: "600px", scrollMargin: "600px" }));
    addEventListener("beforeprint", () => this.undrawn.forEach((draw) => draw()));
  }

  /**
   * The filter stays as it is, unless it would hide everything.
   * @param {Report} report
   */
  show(report) {
    const trees = report.documents.flatMap((checked) => checked.trees);
    if (!trees.some((tree) => tree.status === this.status)) this.status = null;
    const counts = element("h1", `counts ${report.verdict}`, element("span", "status", report.verdict), `: ${report.counts}`);
    const warnings = report.warnings.map((warning) => drawFault(warning, this.locator(null)));
    const table = report.documents.length > 1 ? this.table(report) : "";
    this.root.replaceChildren(counts, table, trees.length > 0 ? this.filters(report, trees) : "", ...warnings, this.list);
    this.fill(report.documents);
  }

  /**
   * @param {string | null} home the file that goes without saying
   * @returns {Locator}
   */
  locator(home) {
    return (place) => {
      const file = place.file === null || place.file === home ? "" : visible(place.file);
      const text = [file, place.line ? `line ${place.line}` : ""].filter(Boolean).join(", ");
      const follow = this.follow;
      return follow && place.line ? button("link place", text, () => follow(place)) : element("span", "quiet place", text);
    };
  }

  /** @param {Report} report */
  table(report) {
    const headings = ["document", "verdict", ...STATUSES].map((text) => element("th", "", text));
    const rows = report.documents.map((checked) => {
      const name = element("th", "", button("link", visible(checked.file), () => this.narrow(report, checked)));
      name.scope = "row";
      const counts = STATUSES.map((status) => checked.trees.filter((tree) => tree.status === status && !tree.isExpected).length);
      const cells = counts.map((count, index) => element("td", count ? `status ${STATUSES[index]}` : "quiet", String(count)));
      const isEmpty = checked.trees.length === 0 && checked.verdict === "valid";
      const verdict = isEmpty ? element("td", "quiet", "no tree") : element("td", `status ${checked.verdict}`, checked.verdict);
      return element("tr", "", name, verdict, ...cells);
    });
    const head = element("thead", "", element("tr", "", ...headings));
    return element("div", "scrolls", element("table", "documents", head, element("tbody", "", ...rows)));
  }

  /** @type {(report: Report, checked: Checked) => void} */
  narrow = (report, checked) => {
    this.fill([checked]);
    const back = button("", "Show all documents", () => {
      this.fill(report.documents);
      this.root.querySelector("button")?.focus();
    });
    this.list.prepend(back);
    back.focus();
    back.scrollIntoView();
  };

  /** @type {(report: Report, trees: Tree[]) => HTMLElement} */
  filters = (report, trees) => {
    const group = element("div", "filters");
    group.role = "group";
    group.ariaLabel = "Show trees by status";
    for (const status of [null, ...STATUSES]) {
      const count = trees.filter((tree) => status === null || tree.status === status).length;
      const choice = button("", `${status ?? "all"} (${count})`, () => {
        this.status = status;
        for (const other of group.children) other.ariaPressed = String(other === choice);
        this.fill(report.documents);
      });
      choice.ariaPressed = String(status === this.status);
      if (count > 0) group.append(choice);
    }
    return group;
  };

  /** @param {Checked[]} documents */
  fill(documents) {
    this.observer.disconnect();
    this.undrawn.clear();
    this.list.replaceChildren();
    const entries = documents.flatMap((checked) => this.entries(checked));
    const add = () => {
      this.list.append(...entries.splice(0, BATCH).map((make) => make()));
      if (entries.length === 0) return;
      const more = element("p", "quiet", "…");
      this.whenNear(more, () => {
        more.remove();
        add();
      });
      this.list.append(more);
    };
    add();
    // The first screen is drawn at once, so that a new report does not flicker.
    [...this.undrawn.values()].slice(0, 6).forEach((draw) => draw());
  }

  /** @type {(node: HTMLElement, draw: () => void) => void} */
  whenNear = (node, draw) => {
    this.undrawn.set(node, () => {
      this.undrawn.delete(node);
      this.observer.unobserve(node);
      draw();
    });
    this.observer.observe(node);
  };

  /**
   * @param {Checked} checked
   * @returns {(() => HTMLElement)[]}
   */
  entries(checked) {
    const trees = checked.trees.filter((tree) => this.status === null || tree.status === this.status);
    if (this.status !== null && trees.length === 0 && checked.faults.length === 0) return [];
    const locate = this.locator(checked.file);
    const heading = () => element("div", checked.verdict, element("h2", "", visible(checked.file)),
      checked.setting ? element("p", "quiet", checked.setting) : "", ...checked.faults.map((fault) => drawFault(fault, locate)));
    const rules = () => element("details", "", element("summary", "", `Stated rules (${checked.rules.length})`),
      ...checked.rules.map((rule) => element("div", "", locate(rule), " ", element("b", "", rule.name), " ",
        element("span", "math", rule.shows), ...rule.notes.map((note) => drawNote(note, locate)))));
    const hasRules = this.status === null && checked.rules.length > 0;
    return [heading, ...trees.map((tree) => () => this.entry(tree, locate)), ...(hasRules ? [rules] : [])];
  }

  /** @type {(tree: Tree, locate: Locator) => HTMLElement} */
  entry = (tree, locate) => {
    const status = element("span", "status", tree.isExpected ? "wrong, as expected" : tree.status + systemText(tree.system));
    const name = /^line\d+$/.test(tree.name) ? "" : element("b", "", tree.name);
    const node = element("section", `tree ${tree.status}`, element("h3", "", name, status, locate(tree)));
    if (tree.shows) node.append(element("p", "root math", tree.shows));
    const draw = () => {
      const view = tree.picture && new PictureView(tree, tree.picture, locate);
      if (view) node.append(view.canvas, view.about);
      node.append(...tree.faults.map((fault) => drawFault(fault, locate)));
      const notes = tree.notes.map((note) => drawNote(note, locate));
      node.append(...(notes.length > 3 ? [element("details", "", element("summary", "quiet", `${notes.length} notes`), ...notes)] : notes));
      node.classList.add("drawn");
      view?.start();
    };
    this.whenNear(node, draw);
    return node;
  };
}
