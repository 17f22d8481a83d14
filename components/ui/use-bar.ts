import { type RefObject, useEffect, useRef } from "react";

/** For a bar at the foot of the window. Its height is kept in `--bar`, by which toasts and the foot of the page make room for it. */
export function useBar(): RefObject<HTMLElement | null> {
  const bar = useRef<HTMLElement>(null);
  useEffect(() => {
    const { style } = document.documentElement;
    const observer = new ResizeObserver(() => style.setProperty("--bar", `${(bar.current?.offsetHeight ?? 0) + 8}px`));
    if (bar.current) observer.observe(bar.current);
    return () => {
      observer.disconnect();
      style.removeProperty("--bar");
    };
  }, []);
  return bar;
}
