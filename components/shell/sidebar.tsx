"use client";

import clsx from "clsx";
import { Inbox, LogOut, Menu, Search, X } from "lucide-react";
import { usePathname } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import { toast } from "sonner";
import { Button } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { buttonStyle } from "@/components/ui/styles";
import { unanswered } from "@/components/ui/unanswered";
import { showNumber } from "@/lib/base/words";
import { useConsole } from "./console-context";
import { type Reach, sectionsFor } from "./destinations";
import { Logo } from "./logo";
import { Palette } from "./palette";
import { ShortcutHelp, useShortcuts } from "./shortcuts";

/** A column on a wide screen, and a bar that unfolds on a narrow one. */
export function Sidebar({
  reach,
  waiting,
  signOut,
}: {
  reach: Reach /** How much is in the inbox. */;
  waiting: number;
  signOut: () => Promise<void>;
}): ReactNode {
  const { viewer } = useConsole();
  const section = `/${usePathname().split("/")[1]?.replace("folders", "groups").replace("reviews", "inbox")}`;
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

  const leave = (): Promise<void> =>
    signOut().then(
      () => window.location.assign("/sign-in"),
      (error: unknown) => void toast.error(unanswered(error).reason.message),
    );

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
          {waiting > 0 && (
            <Link
              href="/inbox"
              aria-label={`Inbox: ${waiting} waiting`}
              onClick={() => setUnfolded(false)}
              className={clsx(buttonStyle({ variant: "quiet" }), "px-2! lg:hidden")}
            >
              <Inbox /> <Count of={waiting} />
            </Link>
          )}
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
                {href === "/inbox" && waiting > 0 && <Count of={waiting} />}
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

function Count({ of }: { of: number }): ReactNode {
  return (
    <span className="figures ml-auto min-w-5 rounded-full bg-accent-solid px-1.5 text-center text-xs leading-5 text-on-solid">
      {showNumber(of)}
    </span>
  );
}
