// Select lists that give the domain's own row types.
import { sql } from "drizzle-orm";

/** A `Person`, from `person p`. */
export const PERSON = sql`p.id, p.uuid, p.email, p.username, p.first_name, p.last_name, p.display_name, p.external_id,
  p.site_role, p.active, p.deleted, p.extras`;

/** A `Folder`, from `folder f`. */
export const FOLDER = sql`f.id, f.uuid, f.parent_id, f.name, f.display_name, f.description, f.path, f.deleted`;

/** A `Group`, from `grp g`. */
export const GROUP = sql`g.id, g.uuid, g.folder_id, g.name, g.display_name, g.name_follows, g.path, g.kind, g.description,
  g.external_id, g.types, g.attributes, g.extras, g.deleted,
  array(select path from former_path where group_id = g.id order by path_key) as former_paths,
  (select jsonb_build_object('operator', operator, 'leftId', left_id, 'rightId', right_id)
   from composite where group_id = g.id and removed_by is null) as composite`;

/** A `Grant`, from `access_grant a`. */
export const GRANT = sql`case when a.group_id is null then 'folder' else 'group' end as "on",
  coalesce(a.group_id, a.folder_id) as target_id, a.holder_id, a.privilege`;
