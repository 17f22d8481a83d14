// What has been typed on this page, for handing back if the page has to be loaded again.

export type Typed = { label: string; text: string };

type Box = HTMLInputElement | HTMLTextAreaElement;

/** No password or one-time code, and no search, which is in the address. */
const WORTH_KEEPING =
  "textarea, input:is(:not([type]), [type=text], [type=email], [type=url], [type=number]):not([autocomplete=one-time-code])";

let boxes: Box[] = [];

export function noteTyping({ target }: Event): void {
  if (!(target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement)) return;
  if (target.matches(WORTH_KEEPING) && !boxes.includes(target)) boxes = [...boxes.filter(isOnPage), target];
}

const isOnPage = (box: Box): boolean => box.isConnected;

export const typedSoFar = (): Typed[] =>
  boxes
    .filter((box) => isOnPage(box) && box.value.trim())
    .map((box) => ({ label: box.labels?.[0]?.textContent || box.ariaLabel || "Text", text: box.value }));
