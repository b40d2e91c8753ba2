// The list of the plan, which marks the current entry.

// Without a script, the browser scrolls to the item that a link names. With one, that would fight
// the script's own scrolling, so the items give up their ids.
const listItems = new Map();
for (const item of byId("plan-list").querySelectorAll("li")) {
  listItems.set(item.id, item);
  item.removeAttribute("id");
}

let markedLink;

// Only the marked item is a stop of the Tab key.
function markInList(entry) {
  const list = byId("plan-list");
  const hadFocus = list.contains(document.activeElement);
  markedLink?.removeAttribute("aria-current");
  markedLink?.setAttribute("tabindex", -1);
  markedLink = listItems.get(entry.anchor).querySelector("a");
  markedLink.setAttribute("aria-current", "step");
  markedLink.setAttribute("tabindex", 0);
  if (hadFocus) markedLink.focus({ preventScroll: true });

  // `scrollIntoView` would move the page as well.
  const [item, box] = [markedLink.getBoundingClientRect(), list.getBoundingClientRect()];
  if (item.top < box.top || item.bottom > box.bottom) {
    list.scrollTop += item.top - box.top - (box.height - item.height) / 2;
  }
}
