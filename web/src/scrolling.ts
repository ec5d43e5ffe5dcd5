// A formula too wide for its line scrolls sideways. Only while it does is it a stop for the Tab key.

const SCROLLERS = ".wide, .display, p, dd";

function update(region: Element): void {
  if (region.scrollWidth > region.clientWidth) region.setAttribute("tabindex", "0");
  else region.removeAttribute("tabindex");
}

const sizes = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    if (target.isConnected) update(target);
    else sizes.unobserve(target);
  }
});

export function watchScrollers(within: Element): void {
  for (const region of within.querySelectorAll(SCROLLERS)) sizes.observe(region);
}

document.fonts.addEventListener("loadingdone", () => {
  document.querySelectorAll(`.typeset :is(${SCROLLERS})`).forEach(update);
});
