// The graph's pane: zooming and dragging, and what every other script needs.

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const canvas = byId("canvas");
const picture = /** @type {SVGSVGElement} */ (canvas.querySelector("svg"));
const naturalSize = picture.viewBox.baseVal;

/** What each key does, wherever the focus is. @type {Map<string, () => void>} */
const shortcuts = new Map();

/** Makes a button and its keys do the same. @type {(id: string, keys: string, act: () => void) => void} */
function command(id, keys, act) {
  byId(id).addEventListener("click", act);
  for (const key of keys) shortcuts.set(key, act);
}

addEventListener("keydown", (event) => {
  const act = shortcuts.get(event.key.toLowerCase());
  if (act && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    act();
  }
});

let scale = 1;

/** Keeps the middle of the view where it is. @type {(wanted: number) => void} */
function zoom(wanted) {
  const factor = Math.min(Math.max(wanted, 0.03), 4) / scale;
  const [halfWidth, halfHeight] = [canvas.clientWidth / 2, canvas.clientHeight / 2];
  const left = (canvas.scrollLeft + halfWidth) * factor - halfWidth;
  const top = (canvas.scrollTop + halfHeight) * factor - halfHeight;
  scale *= factor;
  picture.style.width = `${Math.floor(naturalSize.width * scale)}px`;
  picture.style.height = `${Math.floor(naturalSize.height * scale)}px`;
  canvas.scrollTo(left, top);
}

/** @type {() => number} */
const fittingScale = () =>
  Math.min(canvas.offsetWidth / naturalSize.width, canvas.offsetHeight / naturalSize.height, 1.4);

/** Scrolls the pane, and never the page, to a node that is out of view. @type {(node: Element | null) => void} */
function reveal(node) {
  if (!node) return;
  const [view, box] = [canvas.getBoundingClientRect(), node.getBoundingClientRect()];
  if (box.left < view.left || box.right > view.right) {
    canvas.scrollLeft += (box.left + box.right - view.left - view.right) / 2;
  }
  if (box.top < view.top || box.bottom > view.bottom) {
    canvas.scrollTop += (box.top + box.bottom - view.top - view.bottom) / 2;
  }
}

command("zoom-in", "+=", () => zoom(scale * 1.25));
command("zoom-out", "-", () => zoom(scale / 1.25));
command("zoom-fit", "0", () => zoom(fittingScale()));

canvas.addEventListener("pointermove", (event) => {
  if (event.pointerType === "mouse" && event.buttons === 1) {
    canvas.scrollBy(-event.movementX, -event.movementY);
  }
});

// A large graph starts at a size at which it can be read.
const SMALLEST_LEGIBLE = 0.7;
addEventListener("load", () => {
  zoom(Math.max(fittingScale(), SMALLEST_LEGIBLE));
  reveal(picture.querySelector(".node"));
});
