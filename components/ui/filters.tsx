"use client";

import clsx from "clsx";
import { Search } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { type Choices, Input, Select } from "./field";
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
        onChange={({ target }) => {
          clearTimeout(timer.current);
          timer.current = setTimeout(() => query.set({ q: target.value }), 180);
        }}
      />
      {query.pending && <PageOnItsWay />}
    </div>
  );
}

export function SelectFilter({ name, label, choices }: { name: string; label: string; choices: Choices }): ReactNode {
  const query = useQuery();
  return (
    <>
      <Select
        aria-label={label}
        choices={choices}
        value={query.get(name)}
        onChange={({ target }) => query.set({ [name]: target.value })}
      />
      {query.pending && <PageOnItsWay />}
    </>
  );
}

/** Each change is a request, so it waits for a whole day to have been typed. */
export function DayFilter({ name, label }: { name: string; label: string }): ReactNode {
  const query = useQuery();
  const day = query.get(name).slice(0, 10);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (input.current && document.activeElement !== input.current) input.current.value = day;
  }, [day]);
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: Input renders the control.
    <label className="flex items-center gap-1.5 text-[13px] whitespace-nowrap text-muted">
      {label}
      <Input
        ref={input}
        type="date"
        max="9999-12-31"
        defaultValue={day}
        className="text-ink"
        onChange={({ target }) => /^$|^[12]/.test(target.value) && query.set({ [name]: target.value })}
      />
      {query.pending && <PageOnItsWay />}
    </label>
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
