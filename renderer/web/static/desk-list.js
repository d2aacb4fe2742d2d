// The batch on the page: a hundred rows at a time, each label fetched as it comes into view.
import { byId, say, setText, showMessage } from "./common.js";
import { change, changeEntry, countLabels, desk, find, isPending, itemOf, newEntry, replaceEntry } from "./desk-batch.js";
import { checkBatch, verdictOn } from "./desk-checks.js";
import { editLines, typeLabel } from "./desk-dialogs.js";
import { askDesk, shelfMark } from "./desk-parts.js";
import { showPreview } from "./desk-previews.js";
import { sayLabels } from "./printing.js";

const PAGE = 100;
const rows = new Map();
const inView = new Set();
let first = 0, removed = [];

const sight = new IntersectionObserver((changes) => {
  for (const { target, isIntersecting } of changes) inView[isIntersecting ? "add" : "delete"](target);
  showPictures();
}, { rootMargin: "600px" });

const needsAttention = (entry) => entry.matches || entry.problem || verdictOn(entry).isToCheck;
const placeOf = (id) => desk.entries.findIndex((entry) => entry.id === id);
const titleOf = (item) => item.title?.replace(/ [/:;=]$/, ""); // the mark that led on to the author
export const nameOf = ({ item, text }) => (item ? titleOf(item) || shelfMark(item) || item.barcode : text);

/** The tone and the words for an entry that is not simply ready. */
export function noteOn(entry, isTwice) {
  if (isPending(entry)) return ["", say("looking")];
  if (entry.matches?.length) return ["warning", say("several", { count: entry.matches.length })];
  if (entry.matches) return entry.note ?? ["error", say("unknown")];
  if (entry.problem) return ["error", say("leftOut", { reason: entry.problem })];
  return isTwice ? ["warning", say("twice")] : entry.note ?? null;
}

export function turnTo(id) {
  first = Math.floor(Math.max(placeOf(id), 0) / PAGE) * PAGE;
  showList();
}

export function showList() {
  const { entries } = desk, count = entries.length;
  checkBatch(showList);
  first = Math.min(first, Math.floor(Math.max(count - 1, 0) / PAGE) * PAGE);
  const shown = entries.slice(first, first + PAGE), ids = new Set(shown.map((entry) => entry.id));
  for (const [id, row] of rows) {
    if (ids.has(id)) continue;
    sight.unobserve(row);
    inView.delete(row);
    rows.delete(id);
    row.remove();
  }
  const firstWith = new Map(entries.map((entry) => [entry.item?.barcode, entry]).reverse());
  shown.forEach((entry, at) => {
    const row = rows.get(entry.id) ?? newRow(entry.id);
    fill(row, entry, Boolean(entry.item?.barcode) && firstWith.get(entry.item.barcode) !== entry);
    if (byId("batch").children[at] !== row) byId("batch").insertBefore(row, byId("batch").children[at] ?? null);
  });
  const troubled = entries.filter(needsAttention).length;
  setText(byId("count"), count ? sayLabels(countLabels(entries)) : "");
  setText(byId("attention"), say("attention", { count: troubled }));
  setText(byId("shown"), say("shown", { first: first + 1, last: first + shown.length, count }));
  byId("attention").hidden = !troubled;
  byId("empty").hidden = count > 0;
  byId("sort").hidden = byId("clear").hidden = !count;
  byId("undo").hidden = !removed.length;
  byId("pager").hidden = count <= PAGE;
  showPictures();
}

function newRow(id) {
  const row = byId("entry").content.firstElementChild.cloneNode(true);
  row.dataset.id = id;
  rows.set(id, row);
  sight.observe(row);
  return row;
}

function fill(row, entry, isTwice) {
  row.entry = entry;
  const link = row.querySelector(".barcode");
  if (verdictOn(entry).hasPage) link.href = `/items/${encodeURIComponent(entry.item.barcode)}`;
  else link.removeAttribute("href");
  if (row.shows === (row.shows = JSON.stringify([entry, isTwice]))) return;
  const { item, matches, lines } = entry, part = (selector) => row.querySelector(selector);
  row.className = item ? "found" : !matches ? "pending" : matches.length ? "several" : "unknown";
  const mark = item ? lines?.replace(/\s+/g, " ").trim() || shelfMark(item) : "";
  setText(part(".title"), nameOf(entry));
  setText(part(".mark"), mark === nameOf(entry) ? "" : mark);
  const details = [item?.collection, lines && say("edited")].filter(Boolean);
  setText(link, item?.barcode ?? "");
  link.hidden = !item?.barcode;
  setText(part(".details span"), (item?.barcode ? ["", ...details] : details).join(" · "));
  showMessage(part(".note"), ...((item && entry.due ? ["", say("sending")] : noteOn(entry, isTwice)) ?? ["", ""]));
  part(".fault").hidden = Boolean(entry.problem);
  part(".matches").hidden = !matches?.length;
  part("select").replaceChildren(...(matches ?? []).map((each) => {
    return new Option([shelfMark(each), each.barcode, each.collection, titleOf(each)?.slice(0, 60)].filter(Boolean).join(" · "));
  }));
  part(".tools").ariaLabel = nameOf(entry);
  part(".tools").disabled = Boolean(item && entry.due);
  part(".copies").hidden = part("[data-do=edit]").hidden = !item;
  part("[data-do=type]").hidden = matches?.length !== 0;
  part("input").value = entry.copies;
}

function showPictures() {
  for (const row of inView) {
    const { item, form } = row.entry;
    if (row.isConnected && item) showPreview(row.querySelector(".picture"), itemOf(row.entry), row.querySelector(".fault"), { form });
  }
}

function focusOn(id, action) {
  turnTo(id);
  (rows.get(id)?.querySelector(`[data-do=${action}]`) ?? byId("scan")).focus();
}

function move(id, step) {
  change(({ entries }) => {
    const at = placeOf(id);
    if (at >= 0 && entries[at + step]) entries.splice(at + step, 0, ...entries.splice(at, 1));
  });
  setText(byId("moved"), say("moved", { place: placeOf(id) + 1, count: desk.entries.length }));
  focusOn(id, step < 0 ? "up" : "down");
}

/** What is on its way to the printer stays. */
function remove(isMeant) {
  const goes = (entry) => isMeant(entry) && !(entry.item && entry.due);
  change(() => {
    removed = desk.entries.map((entry, at) => [at, { ...entry, due: undefined, onScan: undefined }]).filter(([at]) => goes(desk.entries[at]));
    desk.entries = desk.entries.filter((entry) => !goes(entry));
  });
}

function take(id, items) {
  replaceEntry(id, items.map(newEntry));
  byId("scan").focus({ preventScroll: true });
}

const ACTIONS = {
  up: ({ id }) => move(id, -1),
  down: ({ id }) => move(id, 1),
  edit: editLines,
  type: typeLabel,
  pick: ({ id, matches }, row) => take(id, [matches[row.querySelector("select").selectedIndex]]),
  all: ({ id, matches }) => take(id, matches),
  remove({ id }) {
    const neighbour = desk.entries[placeOf(id) + 1] ?? desk.entries[placeOf(id) - 1];
    remove((entry) => entry.id === id);
    focusOn(neighbour?.id, "remove");
  },
};

byId("batch").addEventListener("click", ({ target, detail }) => {
  const row = target.closest("li"), action = target.dataset.do;
  // The second click of a double click would land on the row that has slid under the pointer.
  if (action && detail < 2) ACTIONS[action](find(row.dataset.id), row);
});
byId("batch").addEventListener("change", ({ target }) => {
  if (target.type !== "number") return;
  const { id, copies } = target.closest("li").entry;
  if (target.reportValidity()) changeEntry(id, { copies: target.valueAsNumber });
  else target.value = copies;
});
byId("clear").addEventListener("click", () => {
  remove(() => true);
  setText(byId("print-error"), "");
  byId("undo").focus();
});
byId("undo").addEventListener("click", ({ detail }) => {
  if (detail > 1) return; // it has just taken the place of Clear
  change(({ entries }) => {
    for (const [at, entry] of removed.splice(0)) entries.splice(at, 0, entry);
  });
  byId("scan").focus({ preventScroll: true });
});
// Each press goes on to the next, since a label with a warning may well stay in the batch.
let lastChecked;
byId("attention").addEventListener("click", () => {
  const troubled = desk.entries.filter(needsAttention).map((entry) => entry.id);
  lastChecked = troubled[(troubled.indexOf(lastChecked) + 1) % troubled.length];
  focusOn(lastChecked, "remove");
});
for (const [name, step] of [["earlier", -PAGE], ["later", PAGE]]) {
  byId(name).addEventListener("click", () => {
    first = Math.max(first + step, 0);
    showList();
    byId("batch-heading").focus();
  });
}
byId("sort").addEventListener("click", async () => {
  const asked = desk.entries.filter((entry) => entry.item);
  if (!asked.length) return;
  try {
    const answer = await askDesk("sort", { items: asked.map((entry) => entry.item) });
    const ranks = new Map(answer.rows.map((row, rank) => [asked[row - 1].id, rank]));
    const rankOf = (entry) => ranks.get(entry.id) ?? ranks.size;
    change(({ entries }) => entries.sort((a, b) => rankOf(a) - rankOf(b)));
    setText(byId("batch-error"), "");
  } catch (error) {
    setText(byId("batch-error"), error.message);
  }
});
