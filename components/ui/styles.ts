import clsx from "clsx";

const VARIANTS = {
  primary: "bg-accent-solid text-on-solid hover:brightness-110",
  danger: "bg-bad-solid text-on-solid hover:brightness-110",
  plain: "border border-edge bg-raised hover:bg-hover",
  quiet: "text-muted hover:bg-hover hover:text-ink",
};

export type Look = { variant?: keyof typeof VARIANTS; small?: boolean; iconOnly?: boolean };

export function buttonStyle({ variant = "plain", small, iconOnly }: Look = {}): string {
  return clsx(
    "inline-flex shrink-0 items-center justify-center gap-1.5 rounded-md font-medium whitespace-nowrap data-off:opacity-50 [&_svg]:size-4 [&_svg]:shrink-0",
    small ? "h-8 text-[13px] sm:h-7" : "h-10 sm:h-8",
    iconOnly ? "aspect-square" : small ? "px-2" : "px-3",
    VARIANTS[variant],
  );
}

// 16px on phones, below which they zoom in on focus.
export const CONTROL =
  "min-w-0 rounded-md border border-edge bg-raised px-2.5 text-base sm:text-sm aria-invalid:border-bad";
export const CONTROL_HEIGHT = "h-10 sm:h-8";
export const FLOATING = "z-50 rounded-lg border bg-raised shadow-lg";
export const MENU_ROW =
  "flex min-h-10 cursor-pointer items-center gap-2 rounded-md px-2 outline-none sm:min-h-8 [&_svg]:size-4 [&_svg]:shrink-0";
