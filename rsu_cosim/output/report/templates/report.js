"use strict";

const MOST_ZOOM = 64;

function switchPlacements() {
  const buttons = document.querySelectorAll("[data-show]");
  for (const chosen of buttons) {
    chosen.addEventListener("click", () => {
      for (const button of buttons) button.setAttribute("aria-pressed", button === chosen);
      for (const part of document.querySelectorAll("[data-placement]")) {
        part.toggleAttribute("hidden", part.dataset.placement !== chosen.dataset.show);
      }
    });
  }
}

function zoomAndPan(map, scaleBar) {
  const view = map.viewBox.baseVal;
  const { width, height } = view;
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  const pointOf = (event) =>
    new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());

  function panBy(x, y) {
    view.x = clamp(view.x + x, 0, width - view.width);
    view.y = clamp(view.y + y, 0, height - view.height);
  }

  // The point `fixed` stays where it is on the screen.
  function zoomBy(factor, fixed = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
    const zoom = clamp((factor * width) / view.width, 1, MOST_ZOOM);
    const lost = 1 - width / zoom / view.width;
    view.width = width / zoom;
    view.height = height / zoom;
    panBy((fixed.x - view.x) * lost, (fixed.y - view.y) * lost);
    map.style.setProperty("--zoom", zoom);
    drawScaleBar();
  }

  function drawScaleBar() {
    const across = view.width / map.dataset.unitsPerM;
    const power = 10 ** Math.floor(Math.log10(across / 8));
    const metres = power * [5, 2, 1].find((step) => step * power <= across / 8);
    scaleBar.style.width = `${(100 * metres) / across}%`;
    scaleBar.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  }

  for (const button of document.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoomBy(Number(button.dataset.zoom)));
  }
  map.addEventListener("dblclick", (event) => zoomBy(2, pointOf(event)));
  // The wheel scrolls the page until the reader picks the map. A pinch arrives with Ctrl.
  map.addEventListener("wheel", (event) => {
    if (document.activeElement !== map && !event.ctrlKey) return;
    event.preventDefault();
    zoomBy(2 ** (-event.deltaY / 240), pointOf(event));
  }, { passive: false });

  let held;
  map.addEventListener("pointerdown", (event) => {
    held = pointOf(event);
    map.setPointerCapture(event.pointerId);
  });
  map.addEventListener("pointermove", (event) => {
    if (!map.hasPointerCapture(event.pointerId)) return;
    const point = pointOf(event);
    panBy(held.x - point.x, held.y - point.y);
  });
  drawScaleBar();
}

switchPlacements();
zoomAndPan(document.querySelector(".map"), document.querySelector(".scale"));
