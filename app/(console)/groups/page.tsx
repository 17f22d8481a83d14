import { ListChecks, Plus, SearchX, Settings, Users } from "lucide-react";
import type { ReactNode } from "react";
import { folderAt } from "@/app/_support/reads";
import { type PageProps, signedIn } from "@/app/_support/session";
import { FolderTree } from "@/components/folders/folder-tree";
import { NewFolder } from "@/components/folders/new-folder";
import { breadcrumbs } from "@/components/folders/trail";
import { DirectoryExports } from "@/components/groups/directory-exports";
import { GroupList } from "@/components/groups/group-list";
import { NewGroupDialog } from "@/components/groups/new-group";
import { addressOf } from "@/components/list/address";
import { ExportMenu } from "@/components/list/export-menu";
import { FilterChips } from "@/components/list/filter-chips";
import { Extras } from "@/components/ui/extras";
import { SearchBox } from "@/components/ui/filters";
import { Link } from "@/components/ui/link";
import { MenuHeading, MenuItem } from "@/components/ui/menu";
import { Empty, PageHeader, Toolbar } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { administersAFolder, creatableKinds, holdsSomewhere, mayWriteRules } from "@/lib/access/policy";
import { ROOT_ID } from "@/lib/model/folder";
import { GROUP_FILTER, KIND_FILTER, withoutChoices } from "@/lib/model/list-filters";
import { listSubfolders } from "@/lib/read/folders/read";
import { GroupQuery, listGroups } from "@/lib/read/groups/list";
import { hasPosixGroups } from "@/lib/read/groups/posix";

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
  const isFiltered = query.q !== "" || !!query.kind || !!query.show;
  const isAdmin = administersAFolder(access);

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
            {folder.may.admin && (
              <Link href={`/folders/${folder.id}/reviews`} className={buttonStyle()}>
                <ListChecks />
                <span className="max-sm:sr-only">Reviews</span>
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
            <Extras inUse={!!query.kind || !!query.show}>
              <FilterChips
                filters={[
                  withoutChoices(GROUP_FILTER, ...(isAdmin ? [] : ["empty", "unled"])),
                  withoutChoices(KIND_FILTER, !isAdmin && "needsPi"),
                ]}
              />
              {groups.total > 0 && (
                <span className="sm:ml-auto">
                  <ExportMenu list="groups" query={query}>
                    <MenuHeading>{isTop ? "All groups" : "This whole folder"}</MenuHeading>
                    <MenuItem href={addressOf("/report", { folder: query.folder })}>Access report</MenuItem>
                    <DirectoryExports scope={{ folder: folder.path }} withPosix={await hasPosixGroups(access)} />
                  </ExportMenu>
                </span>
              )}
            </Extras>
          </Toolbar>
          <GroupList
            page={groups}
            query={query}
            isAdmin={isAdmin}
            empty={
              <Empty
                icon={isFiltered ? SearchX : Users}
                title={isFiltered ? "No group matches" : "There are no groups here yet"}
              >
                {!isFiltered && isAdmin && (
                  <>
                    Create one, or{" "}
                    <Link href="/import" className="link">
                      import a file
                    </Link>{" "}
                    that lists them.
                  </>
                )}
              </Empty>
            }
          />
        </div>
      </div>
      {params.new && params.new !== "folder" && kinds.length > 0 && (
        <NewGroupDialog
          folder={folder}
          kinds={kinds}
          mayUseTop={top.may.createKinds.length > 0}
          mayUseFolders={hasTree && holdsSomewhere(access, "create")}
          mayLead={access.siteRole === "pi"}
          mayWriteRules={mayWriteRules(access)}
        />
      )}
    </>
  );
}
