import type { ReactNode } from "react";
import { ChangeButton } from "@/components/changes/change-form";
import { Name, NameCell } from "@/components/ui/named";
import { Pager } from "@/components/ui/paging";
import type { Page } from "@/lib/base/page";
import { EVERYONE, isLabkeyRole, privilegeLabel, privilegesFor } from "@/lib/model/grant";
import type { Kind } from "@/lib/model/group";
import type { Holding } from "@/lib/read/rights/holders";
import { GiveRight } from "./give-right";

const ORIGINS = {
  grant: "Given here",
  pi: "Is its PI",
  manager: "Is its manager",
  sysadmin: "Is a system administrator",
};

/** Who can do what on a group or a folder, and where each right comes from. */
export function Holdings({
  what,
  id,
  holdings,
  mayLead = true,
}: {
  mayLead?: boolean;
  what: Kind | "folder";
  id: number;
  holdings: Page<Holding>;
}): ReactNode {
  const target = what === "folder" ? "folder" : "group";
  const on = target === "folder" ? { folder: { id } } : { group: { id } };
  return (
    <>
      <GiveRight
        on={on}
        choices={privilegesFor(what)
          .filter((privilege) => mayLead || privilege !== "admin")
          .map((privilege) => [privilege, privilegeLabel(target, privilege)])}
      />
      <table className="data-table mt-4">
        <thead>
          <tr>
            <th scope="col">Who</th>
            <th scope="col" className="max-sm:hidden lg:w-72">
              Can
            </th>
            <th scope="col" className="w-60 max-lg:hidden">
              Because
            </th>
            <th scope="col" className="w-24">
              <span className="sr-only">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {holdings.rows.map(({ holderId, holder, privilege, origin, folder }) => {
            const can =
              origin === "sysadmin"
                ? "Can do everything"
                : privilegeLabel(origin === "folder" ? "folder" : target, privilege);
            const because = origin === "folder" ? <>Given on {folder && <Name of={folder} />}</> : ORIGINS[origin];
            const right = (
              <>
                {can}
                {isLabkeyRole(privilege) && <div className="text-xs text-muted">Allows nothing in Muster</div>}
                <div className="text-xs text-muted wrap-anywhere lg:hidden">{because}</div>
              </>
            );
            return (
              <tr key={[holderId, privilege, origin, folder?.id].join()}>
                <td>
                  <NameCell of={holder} />
                  <div className="pt-1 text-[13px] sm:hidden">{right}</div>
                </td>
                <td className="max-sm:hidden">{right}</td>
                <td className="truncate text-muted max-lg:hidden">{because}</td>
                <td className="text-right">
                  {origin === "grant" && (
                    <ChangeButton
                      variant="quiet"
                      small
                      aria-label={`Take away from ${holder.name}: ${can}`}
                      done={`${holder.name} has lost that right`}
                      intents={[
                        {
                          type: "grant.take",
                          on,
                          privilege,
                          holder: holderId === EVERYONE ? "everyone" : { id: holderId },
                        },
                      ]}
                    >
                      Take away
                    </ChangeButton>
                  )}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      <Pager page={holdings.page} total={holdings.total} />
      {target === "folder" && (
        <p className="mt-4 text-muted">A right on a folder holds for every folder and group beneath it.</p>
      )}
      {target === "group" && what !== "entity" && (
        <p className="mt-4 text-muted">
          Every member can also see who the other members are. A right given to a group is held by everyone in it.
        </p>
      )}
    </>
  );
}
