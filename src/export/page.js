"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const steps = data.steps.map(([id, rule, label, side, judgement, premises]) => (
  { id, rule, label, side, judgement, premises }));
const meanings = new Map();
for (const [name, text] of data.legend) {
  meanings.set(name, [...(meanings.get(name) ?? []), `${name} = ${text}`]);
}

// Strings become text nodes, so nothing from the certificate is ever read as markup.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children.flat()) node.append(child);
  return node;
}

function math(text) {
  const parts = text.split(/(%?(?:(?![λπ·])[\p{XID_Continue}'])+)/u);
  return element("span", "math", parts.map((part) => (meanings.has(part)
    ? Object.assign(element("abbr", "", part), { title: meanings.get(part).join("\n") })
    : part)));
}

/** @param {{ket: string, amplitude: string, length: number, degrees: number}} bar */
function drawBar({ ket, amplitude, length, degrees }) {
  const [fill, dial] = [element("span", "fill"), element("span", "dial", "→")];
  fill.style.width = `${100 * length}%`;
  fill.style.background = `hsl(${215 + degrees} 65% 52%)`;
  dial.style.rotate = `${-degrees}deg`;
  return element("div", "bar", element("span", "math", ket), element("span", "track", fill),
    element("span", "phase", dial, ` ${Number(degrees.toFixed(1))}°`), element("span", "math", amplitude));
}

// Draws a long list a page at a time.
function paged(parent, items, draw) {
  const more = element("button", "more");
  let shown = 0;
  more.onclick = () => {
    more.remove();
    for (const item of items.slice(shown, shown += 200)) parent.append(draw(item));
    more.textContent = `Show more (${items.length - shown} left)`;
    if (shown < items.length) parent.append(more);
  };
  more.onclick();
  return parent;
}

// The premises are drawn when they are first unfolded.
function folded(heading, premises, unfolded = new Set(), open = false) {
  const details = element("details", "step", element("summary", "", heading));
  const draw = () => details.append(element("div", "premises", premises.map((index) => drawStep(index, unfolded))));
  if (open) draw();
  else details.addEventListener("toggle", draw, { once: true });
  details.open = open;
  return details;
}

// The steps nearest to a claim, which start unfolded: about a screenful for the whole page.
function nearest(root) {
  const unfolded = new Set();
  const queue = [root];
  for (const index of queue) {
    if (queue.length > Math.max(4, 36 / data.claims.length)) break;
    if (!unfolded.has(index)) queue.push(...(steps[index].premises ?? []));
    unfolded.add(index);
  }
  return unfolded;
}

// A shared step starts unfolded only where it is first drawn.
function drawStep(index, unfolded = new Set()) {
  const { id, rule, label, side, judgement, premises } = steps[index];
  const heading = [
    math(judgement),
    Object.assign(element("span", "label", label), { title: rule }),
    element("span", "quiet", `${side} step ${id}${premises ? "" : " (premises left out)"}`),
  ];
  return premises?.length ? folded(heading, premises, unfolded, unfolded.delete(index))
    : element("div", "leaf", heading);
}

// The Keeps and Refines steps that a tree of Then joins, in order.
function timeline(root) {
  const found = [];
  for (const pending = [root]; pending.length;) {
    const step = steps[pending.pop()];
    if (step.rule === "Then" && step.premises) pending.push(step.premises[1], step.premises[0]);
    else found.push(step);
  }
  return found;
}

function drawMoment([step, marked]) {
  if (!step.premises) return element("li", "", element("div", "leaf", math(step.judgement)));
  const [, reduction, after, , order] = step.premises;
  let rewrite = steps[reduction];
  while (rewrite.premises?.length) rewrite = steps[rewrite.premises[0]];
  const outcome = order === undefined ? "kept" : "refined";
  const item = element("li", order === undefined ? "" : "refines", folded([
    math(marked ?? steps[after].judgement),
    element("span", "label", rewrite.label),
    element("span", outcome, outcome),
    element("span", "quiet", ` step ${step.id}`),
  ], step.premises));
  if (order !== undefined) item.append(element("div", "witness", element("span", "quiet", "witness"), drawStep(order)));
  return item;
}

function drawClaim([name, judgement, root, marked]) {
  const isAudit = ["Keeps", "Refines", "Then"].includes(steps[root].rule);
  return element("section", "claim",
    element("h2", "", name),
    element("p", "statement", math(judgement)),
    isAudit
      ? paged(element("ol", "timeline"), timeline(root).map((step, index) => [step, marked[index]]), drawMoment)
      : drawStep(root, nearest(root)));
}

function search(query) {
  const results = document.getElementById("results");
  results.replaceChildren();
  if (!query) return;
  const matches = [...steps.keys()].filter((index) => steps[index].id.includes(query));
  matches.sort((a, b) => steps[a].id.length - steps[b].id.length);
  results.append(element("h2", "", matches.length ? `Steps matching “${query}”` : `No step matches “${query}”`));
  results.append(...matches.slice(0, 20).map((index) => drawStep(index)));
  if (matches.length > 20) results.append(element("p", "quiet", `and ${matches.length - 20} more`));
}

// Enter and space fold and unfold by themselves; the arrow keys move through the tree.
document.addEventListener("keydown", (event) => {
  const here = event.target;
  if (event.key === "/" && here.id !== "search") {
    document.getElementById("search").focus();
  } else if (here.tagName !== "SUMMARY") {
    return;
  } else if (event.key === "ArrowRight" || event.key === "ArrowLeft") {
    here.parentElement.open = event.key === "ArrowRight";
  } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    const visible = [...document.querySelectorAll("summary")]
      .filter((summary) => !summary.parentElement.parentElement.closest("details:not([open])"));
    visible[visible.indexOf(here) + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  } else {
    return;
  }
  event.preventDefault();
});

document.title = document.getElementById("title").textContent = data.title;
document.getElementById("summary").textContent = `The kernel accepted these claims. ${data.setting ?? ""} `
  + "Click a step, or use Enter and the arrow keys, to fold or unfold its premises.";
document.getElementById("search").addEventListener("input", (event) => search(event.target.value.trim()));
if (data.state) {
  document.getElementById("state").append(element("h2", "", "Final state"),
    element("p", "quiet", `${data.state.caption}. A bar's length is the modulus; its colour and its dial give the phase.`),
    paged(element("div", "bars"), data.state.bars, drawBar));
}
paged(document.getElementById("claims"), data.claims, drawClaim);
if (data.legend.length) {
  document.getElementById("legend").append(element("h2", "", "where"),
    paged(element("div"), data.legend, ([name, text]) => element("div", "", element("b", "math", name), " = ", math(text))));
}
