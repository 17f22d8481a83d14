ALTER TABLE "edit" DROP CONSTRAINT "edit_change";
--> statement-breakpoint
ALTER TABLE "membership" DROP CONSTRAINT "membership_group";
--> statement-breakpoint
ALTER TABLE "membership" DROP CONSTRAINT "membership_person";
--> statement-breakpoint
ALTER TABLE "membership" DROP CONSTRAINT "membership_member_group";
--> statement-breakpoint
-- Foreign keys are checked row by row, which was two thirds of the time that memberships took to write. This asks the
-- same once for a statement. It plans each time, since a statement may have one row or a million.
CREATE OR REPLACE FUNCTION check_memberships() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  missing integer;
BEGIN
  EXECUTE format(
    'select min(id) from (
       select person_id as id from %1$I m where person_id is not null and not exists (select from person p where p.id = m.person_id)
       union all
       select id from (select group_id as id from %1$I union select member_group_id from %1$I where member_group_id is not null) m
       where not exists (select from grp g where g.id = m.id)) unknown',
    CASE TG_OP WHEN 'INSERT' THEN 'added' ELSE 'membership' END) INTO missing;
  IF missing IS NOT NULL THEN
    RAISE foreign_key_violation USING MESSAGE = format('A membership would refer to %s, which is no such person or group.', missing);
  END IF;
  RETURN NULL;
END $$;--> statement-breakpoint
CREATE TRIGGER check_memberships AFTER INSERT ON "membership" REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION check_memberships();--> statement-breakpoint
-- Muster does none of the following, so these may read the whole table.
CREATE TRIGGER check_moved_memberships AFTER UPDATE OF group_id, person_id, member_group_id ON "membership"
  FOR EACH STATEMENT EXECUTE FUNCTION check_memberships();--> statement-breakpoint
CREATE TRIGGER check_memberships AFTER DELETE OR TRUNCATE OR UPDATE OF id ON "person"
  FOR EACH STATEMENT EXECUTE FUNCTION check_memberships();--> statement-breakpoint
CREATE TRIGGER check_memberships AFTER DELETE OR TRUNCATE OR UPDATE OF id ON "grp"
  FOR EACH STATEMENT EXECUTE FUNCTION check_memberships();
