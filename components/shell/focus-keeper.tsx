"use client";

import { useEffect } from "react";

const CONTROLS = "a[href], button, input:not([type=hidden]), select, textarea, summary";
const OVERLAYS = "[role=dialog], [role=menu], [data-sonner-toaster]";

/** Where a control stood: on which page, and at which position in each of its ancestors, the nearest first. */
type Spot = { control: HTMLElement; pathname: string; steps: { parent: Element; index: number }[] };

function spotOf(control: HTMLElement): Spot {
  const steps: Spot["steps"] = [];
  for (let node: Element = control; node.parentElement; node = node.parentElement)
    steps.push({ parent: node.parentElement, index: [...node.parentElement.children].indexOf(node) });
  return { control, pathname: location.pathname, steps };
}

/** The control that now stands in the same spot, such as that of the next row, or else the nearest to it. */
function successorOf({ control, pathname, steps }: Spot): HTMLElement | undefined {
  if (control.isConnected) return control;
  if (pathname !== location.pathname) return undefined;
  const gone = steps.slice(0, steps.findIndex(({ parent }) => parent.isConnected) + 1);
  const around = gone.slice(-1).map(({ parent }) => parent);
  for (const { index } of gone.reverse()) {
    const child = around[0]?.children[index] ?? around[0]?.lastElementChild;
    if (!child) break;
    around.unshift(child);
  }
  const suits = (each: Element): each is HTMLElement => each.matches(CONTROLS) && each.getClientRects().length > 0;
  for (const element of around) {
    const found = [element, ...element.querySelectorAll(CONTROLS)].find(suits);
    if (found) return found;
  }
  // Any element can hold the place, though Tab never stops at it.
  const holder = around.at(-1)?.closest("main, main *");
  if (!(holder instanceof HTMLElement)) return undefined;
  holder.tabIndex = -1;
  holder.classList.add("outline-none");
  return holder;
}

/** A browser drops the focus when its control is removed or disabled, and with it a keyboard's place on the page. */
export function FocusKeeper(): null {
  useEffect(() => {
    let spot: Spot | undefined;
    // After a click or a tap nobody is watching the focus, and a Space meant to scroll would press whatever had it.
    let byKeyboard = false;
    let timer: ReturnType<typeof setTimeout>;
    const remember = ({ target }: FocusEvent): void => {
      if (target instanceof HTMLElement && !target.closest(OVERLAYS)) spot = spotOf(target);
    };
    const noteDevice = ({ type, target }: Event): void => {
      // A key that is pressed on the bare page, after a click, is scrolling it.
      byKeyboard = type === "keydown" && (byKeyboard || target !== document.body);
    };
    const restore = (): void => {
      if (!byKeyboard || document.activeElement !== document.body || document.querySelector("[role=dialog]")) return;
      ((spot && successorOf(spot)) ?? document.querySelector("main"))?.focus({ preventScroll: true });
    };
    // A little later, so that a dialog or a menu that is closing can hand the focus back itself.
    const observer = new MutationObserver(() => {
      clearTimeout(timer);
      timer = setTimeout(restore, 30);
    });
    observer.observe(document.body, { childList: true, subtree: true, attributeFilter: ["disabled"] });
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    document.addEventListener("focusin", remember, options);
    document.addEventListener("keydown", noteDevice, options);
    document.addEventListener("pointerdown", noteDevice, options);
    return () => {
      clearTimeout(timer);
      observer.disconnect();
      listening.abort();
    };
  }, []);
  return null;
}
