"use client";

import clsx from "clsx";
import { Search } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { Input } from "./field";
import { Link, PageOnItsWay } from "./link";
import { useQuery } from "./use-query";

export function SearchBox({ label }: { label: string }): ReactNode {
  const query = useQuery();
  const q = query.get("q");
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  // The address wins when it changes by a link or by Back, but not while it is only catching up with the typing.
  useEffect(() => {
    if (input.current && document.activeElement !== input.current) input.current.value = q;
  }, [q]);
  useEffect(() => () => clearTimeout(timer.current), []);
  return (
    <div className="relative min-w-40 flex-1 sm:max-w-64">
      <Search className="pointer-events-none absolute top-1/2 left-2.5 size-4 -translate-y-1/2 text-muted" />
      <Input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        maxLength={200}
        defaultValue={q}
        className="w-full pl-8"
        data-shortcut="/"
        onKeyDown={(event) => {
          const first =
            event.key === "ArrowDown" && document.querySelector<HTMLElement>("main tbody :is(input, a, button)");
          if (!first) return;
          event.preventDefault();
          first.focus();
        }}
        onChange={({ target }) => {
          clearTimeout(timer.current);
          timer.current = setTimeout(() => query.set({ q: target.value }), 180);
        }}
      />
      {query.pending && <PageOnItsWay />}
    </div>
  );
}

/** Narrows the day that a `DayFilter` of the same name has chosen to an instant. */
export function TimeFilter({ name, label, local }: { name: string; label: string; local: string }): ReactNode {
  const query = useQuery();
  const [day, time] = local.split("T");
  return (
    <Input
      key={day}
      type="time"
      step={1}
      aria-label={label}
      defaultValue={time}
      onChange={({ target }) => target.value && query.set({ [name]: `${day}T${target.value}` })}
    />
  );
}

type SegmentsProps = { name: string; label: string; current: string; choices: [value: string, label: ReactNode][] };

export function Segments({ name, label, current, choices }: SegmentsProps): ReactNode {
  const query = useQuery();
  return (
    <nav aria-label={label} className="flex w-fit max-w-full flex-wrap gap-0.5 rounded-md bg-hover p-0.5">
      {choices.map(([value, words]) => (
        <Link
          key={value}
          scroll={false}
          href={query.href({ [name]: value })}
          aria-current={value === current ? "true" : undefined}
          className={clsx(
            "flex h-9 items-center gap-1.5 rounded-[5px] px-2.5 text-[13px] font-medium whitespace-nowrap sm:h-7",
            value === current ? "bg-raised shadow-xs" : "text-muted hover:text-ink",
          )}
        >
          {words}
        </Link>
      ))}
    </nav>
  );
}
