"use client";

import clsx from "clsx";
import { LogOut, Menu, Search, X } from "lucide-react";
import { usePathname } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import { Button } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { useConsole } from "./console-context";
import { type Reach, sectionsFor } from "./destinations";
import { Logo } from "./logo";
import { Palette } from "./palette";
import { ShortcutHelp, useShortcuts } from "./shortcuts";

/** A column on a wide screen, and a bar that unfolds on a narrow one. */
export function Sidebar({ reach, signOut }: { reach: Reach; signOut: () => Promise<void> }): ReactNode {
  const { viewer } = useConsole();
  const section = `/${usePathname().split("/")[1]?.replace("folders", "groups")}`;
  const [unfolded, setUnfolded] = useState(false);
  const [searching, setSearching] = useState(false);
  const [helping, setHelping] = useState(false);
  useShortcuts(() => setHelping(true));
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "k" || !(event.metaKey || event.ctrlKey)) return;
      event.preventDefault();
      setSearching((open) => !open);
    };
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, []);

  const leave = (): Promise<void> => signOut().then(() => window.location.assign("/sign-in"));

  return (
    <header className="border-b bg-panel lg:w-52 lg:shrink-0 lg:border-r lg:border-b-0 print:hidden">
      <div className="flex flex-col px-3 py-2 lg:sticky lg:top-0 lg:h-dvh lg:py-4">
        <a href="#content" className="link sr-only focus:not-sr-only focus:mb-2">
          Skip to the content
        </a>
        <div className="flex items-center gap-1 lg:flex-col lg:items-stretch lg:gap-4">
          <Link href="/" className="mr-auto px-1.5">
            <Logo />
          </Link>
          <Button
            variant="quiet"
            aria-keyshortcuts="Control+K Meta+K"
            className="font-normal lg:justify-start lg:border lg:bg-raised lg:px-2"
            onClick={() => setSearching(true)}
          >
            <Search />
            <span className="max-lg:sr-only">Search</span>
            <kbd aria-hidden className="ml-auto font-sans text-xs max-lg:hidden">
              Ctrl K
            </kbd>
          </Button>
          <Button
            variant="quiet"
            iconOnly
            aria-label="Menu"
            aria-expanded={unfolded}
            className="lg:hidden"
            onClick={() => setUnfolded(!unfolded)}
          >
            {unfolded ? <X /> : <Menu />}
          </Button>
        </div>
        <div className={clsx("flex-1 flex-col justify-between gap-3 pt-3 lg:flex", unfolded ? "flex" : "hidden")}>
          <nav aria-label="Sections" className="grid gap-0.5">
            {sectionsFor(reach).map(({ href, label, icon: Icon }) => (
              <Link
                key={href}
                href={href}
                aria-current={href === section ? "page" : undefined}
                onClick={() => setUnfolded(false)}
                className={clsx(
                  "flex h-10 items-center gap-2.5 rounded-md px-2 font-medium lg:h-8",
                  href === section ? "bg-hover" : "text-muted hover:bg-hover hover:text-ink",
                )}
              >
                <Icon className="size-4" />
                {label}
              </Link>
            ))}
          </nav>
          <div className="flex items-center gap-1 border-t pt-3 pl-2">
            <Link
              href={`/people/${viewer.id}`}
              title={viewer.login}
              onClick={() => setUnfolded(false)}
              className="name-link min-w-0 flex-1 truncate py-1 text-[13px]"
            >
              {viewer.name}
            </Link>
            <Button variant="quiet" iconOnly aria-label="Sign out" title="Sign out" onClick={leave}>
              <LogOut />
            </Button>
          </div>
        </div>
      </div>
      {searching && (
        <Palette reach={reach} signOut={leave} showHelp={() => setHelping(true)} onClose={() => setSearching(false)} />
      )}
      {helping && <ShortcutHelp onClose={() => setHelping(false)} />}
    </header>
  );
}
