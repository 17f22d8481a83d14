import { Plus, SearchX, Settings, Users } from "lucide-react";
import type { ReactNode } from "react";
import { folderAt } from "@/app/_support/reads";
import { type PageProps, signedIn } from "@/app/_support/session";
import { FolderTree } from "@/components/folders/folder-tree";
import { NewFolder } from "@/components/folders/new-folder";
import { breadcrumbs } from "@/components/folders/trail";
import { ExportMenu } from "@/components/groups/export-menu";
import { GroupTable } from "@/components/groups/group-table";
import { NewGroupDialog } from "@/components/groups/new-group";
import { Extras } from "@/components/ui/extras";
import { SearchBox, SelectFilter } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader, Toolbar } from "@/components/ui/page";
import { Pager } from "@/components/ui/paging";
import { buttonStyle } from "@/components/ui/styles";
import { administersAFolder, creatableKinds, holdsSomewhere } from "@/lib/access/policy";
import { ROOT_ID } from "@/lib/model/folder";
import { listSubfolders } from "@/lib/read/folders/read";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";

export const metadata = { title: "Groups" };

export default async function GroupsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const [access, params] = await Promise.all([signedIn(), searchParams]);
  const query = GroupQuery.parse(params);
  const [top, folder, groups] = await Promise.all([
    folderAt(ROOT_ID),
    folderAt(query.folder ?? ROOT_ID),
    listGroups(access, query),
  ]);
  const openIds = [ROOT_ID, ...folder.trail.map(({ id }) => id)];
  const levels = Object.fromEntries(
    await Promise.all(openIds.map(async (id) => [id, await listSubfolders(access, id)] as const)),
  );
  const hasTree = !!levels[ROOT_ID]?.folders.length;
  const isTop = folder.id === ROOT_ID;
  const kinds = creatableKinds(access);
  const isFiltered = query.q !== "" || !!query.kind;

  return (
    <>
      <PageHeader
        title={isTop ? "Groups" : folder.displayName}
        trail={isTop ? [] : breadcrumbs(folder.trail.slice(0, -1))}
        actions={
          <>
            {folder.may.admin && (
              <Link href={`/folders/${folder.id}${isTop ? "/access" : ""}`} className={buttonStyle()}>
                <Settings />
                <span className="max-sm:sr-only">{isTop ? "Access" : "Folder settings"}</span>
              </Link>
            )}
            {folder.may.createFolder && <NewFolder parent={folder} />}
            {kinds.length > 0 && (isTop || folder.may.createKinds.length > 0) && (
              <Link
                href={`/groups?${isTop ? "" : `folder=${folder.id}&`}new=group`}
                className={buttonStyle({ variant: "primary" })}
              >
                <Plus /> New group
              </Link>
            )}
          </>
        }
      >
        {folder.description}
      </PageHeader>
      <div className={hasTree ? "grid grid-cols-1 gap-x-6 gap-y-2 lg:grid-cols-[12rem_minmax(0,1fr)]" : undefined}>
        {hasTree && <FolderTree levels={levels} currentId={folder.id} />}
        <div id="groups">
          <Toolbar>
            <SearchBox label="Search all groups" />
            <Extras inUse={!!query.kind}>
              <SelectFilter
                name="kind"
                label="Kind"
                choices={{
                  "": "Any kind",
                  group: "Groups",
                  lab: "Labs",
                  role: "Roles",
                  entity: "Service identities",
                  ...(administersAFolder(access) && { needsPi: "Labs without a PI" }),
                }}
              />
              {groups.total > 0 && (
                <span className="sm:ml-auto">
                  <ExportMenu scope={{ folder: folder.path }} />
                </span>
              )}
            </Extras>
          </Toolbar>
          {groups.total > 0 ? (
            <GroupTable groups={groups.rows} query={query} timeZone={access.settings.timeZone} />
          ) : (
            <Empty
              icon={isFiltered ? SearchX : Users}
              title={isFiltered ? "No group matches" : "There are no groups here yet"}
            />
          )}
          <Pager page={groups.page} total={groups.total} />
        </div>
      </div>
      {params.new && params.new !== "folder" && kinds.length > 0 && (
        <NewGroupDialog
          folder={folder}
          kinds={kinds}
          mayUseTop={top.may.createKinds.length > 0}
          mayUseFolders={hasTree && holdsSomewhere(access, "create")}
          mayLead={access.siteRole === "pi"}
        />
      )}
    </>
  );
}
