import clsx from "clsx";
import { Folder, Globe, Lock, Tag, User, Users } from "lucide-react";
import type { ReactNode } from "react";
import type { Named } from "@/lib/read/search/named";
import { Link } from "./link";

export function hrefOf({ type, id }: Pick<Named, "type" | "id">): string | undefined {
  if (id === null) return undefined;
  return {
    person: `/people/${id}`,
    group: `/groups/${id}`,
    folder: `/groups?folder=${id}`,
    attribute: undefined,
    everyone: undefined,
    hidden: undefined,
  }[type];
}

export const NAMED_ICONS = {
  person: User,
  group: Users,
  folder: Folder,
  attribute: Tag,
  everyone: Globe,
  hidden: Lock,
};

/** A name in running text, linked where there is a page for it. */
export function Name({ of, plain }: { of: Named; plain?: boolean }): ReactNode {
  const href = plain ? undefined : hrefOf(of);
  if (!href)
    return (
      <bdi title={of.hint} className={of.type === "hidden" ? "italic" : "font-medium"}>
        {of.name}
      </bdi>
    );
  return (
    <Link href={href} title={of.hint} className="name-link underline decoration-edge">
      <bdi>{of.name}</bdi>
    </Link>
  );
}

/** The first cell of a table's row: a name, with its login or path beside or beneath it. `terse` leaves that out on a phone. */
export function NameCell({
  of,
  stacked,
  terse,
  children,
}: {
  of: Named;
  stacked?: boolean;
  terse?: boolean;
  children?: ReactNode;
}): ReactNode {
  const href = hrefOf(of);
  return (
    <div className={stacked ? "grid min-w-0" : "grid min-w-0 xl:flex xl:items-center xl:gap-2"}>
      <div className="flex min-w-0 items-center gap-1.5 xl:max-w-full xl:shrink-0">
        {href ? (
          <Link href={href} title={of.name} dir="auto" className="name-link truncate leading-6">
            {of.name}
          </Link>
        ) : (
          <span dir="auto" title={of.name} className="truncate leading-6 font-medium">
            {of.name}
          </span>
        )}
        {children}
      </div>
      {of.hint !== of.name && (
        <span title={of.hint} className={clsx("truncate text-xs text-muted", terse && "max-sm:hidden")}>
          {of.hint}
        </span>
      )}
    </div>
  );
}
