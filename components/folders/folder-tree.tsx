"use client";

import clsx from "clsx";
import { ChevronRight, Folder, Layers } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useConsole } from "@/components/shell/console-context";
import { useAnswer } from "@/components/shell/use-answer";
import { Button } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { ROOT_ID } from "@/lib/model/folder";
import type { FolderLevel, FolderNode } from "@/lib/read/folders/read";
import { folderHref } from "./trail";

type Tree = {
  /** The levels that the server sent: those on the way to the current folder. Others are asked for when opened. */
  levels: Record<number, FolderLevel>;
  currentId: number;
};

const rowStyle = (isCurrent: boolean): string =>
  clsx("flex h-9 items-center rounded-md lg:h-7", isCurrent ? "bg-hover font-medium" : "hover:bg-panel");

export function FolderTree(tree: Tree): ReactNode {
  const [unfolded, setUnfolded] = useState(false);
  return (
    <nav aria-label="Folders" className="grid grid-cols-1 content-start gap-1 self-start lg:sticky lg:top-4">
      <Button aria-expanded={unfolded} className="justify-self-start lg:hidden" onClick={() => setUnfolded(!unfolded)}>
        <Folder /> Folders
      </Button>
      <a href="#groups" className="link sr-only focus:not-sr-only max-lg:hidden">
        Skip the folders
      </a>
      <div
        className={clsx("lg:-m-1 lg:max-h-[calc(100dvh-6rem)] lg:overflow-y-auto lg:p-1", !unfolded && "max-lg:hidden")}
      >
        <Link href="/groups" className={clsx(rowStyle(tree.currentId === ROOT_ID), "gap-1.5 px-1.5")}>
          <Layers className="size-3.5 text-muted" /> All groups
        </Link>
        <Level tree={tree} parentId={ROOT_ID} offset={0} />
      </div>
    </nav>
  );
}

function Level({ tree, parentId, offset }: { tree: Tree; parentId: number; offset: number }): ReactNode {
  const sent = offset === 0 ? tree.levels[parentId] : undefined;
  const answer = useAnswer(useConsole().actions.subfolders, sent ? null : { parentId, offset });
  const [wantsMore, setWantsMore] = useState(false);
  const level = sent ?? answer.value;
  if (!level) return <p className="py-1 pl-6 text-muted">{answer.fault ?? "Loading…"}</p>;
  return (
    <>
      <ul>
        {level.folders.map((folder) => (
          <Branch key={folder.id} tree={tree} folder={folder} />
        ))}
      </ul>
      {level.more &&
        (wantsMore ? (
          <Level tree={tree} parentId={parentId} offset={offset + level.folders.length} />
        ) : (
          <Button variant="quiet" small onClick={() => setWantsMore(true)}>
            More folders
          </Button>
        ))}
    </>
  );
}

function Branch({ tree, folder: { id, displayName, hasChildren } }: { tree: Tree; folder: FolderNode }): ReactNode {
  const [chosen, setChosen] = useState<boolean>();
  const isOpen = hasChildren && (chosen ?? id in tree.levels);
  return (
    <li>
      <div className={rowStyle(id === tree.currentId)}>
        <Folder className="mx-1.5 size-3.5 shrink-0 text-muted" />
        <Link
          href={folderHref(id)}
          title={displayName}
          aria-current={id === tree.currentId ? "page" : undefined}
          className="min-w-0 flex-1 truncate pr-2 leading-7"
        >
          {displayName}
        </Link>
        {hasChildren && (
          <button
            type="button"
            aria-label={`Folders in ${displayName}`}
            aria-expanded={isOpen}
            className="grid h-full w-9 shrink-0 place-items-center text-muted lg:w-6.5"
            onClick={() => setChosen(!isOpen)}
          >
            <ChevronRight className={clsx("size-3.5", isOpen && "rotate-90")} />
          </button>
        )}
      </div>
      {isOpen && (
        <div className="pl-3">
          <Level tree={tree} parentId={id} offset={0} />
        </div>
      )}
    </li>
  );
}
