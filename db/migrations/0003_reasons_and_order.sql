ALTER TABLE "change" ADD COLUMN "in_part" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "grp" ADD COLUMN "sort_key" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "membership" ADD COLUMN "reason" text;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "sort_key" text COLLATE "C";--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "last_name_key" text COLLATE "C";--> statement-breakpoint
-- A Chinese, Japanese or Korean name is shown family name first, and found in either order.
UPDATE "person" SET search = left(CASE WHEN display_name = '' THEN '' ELSE split_part(search, '  ', 1) || '  ' END
    || last_name || first_name || '  ' || first_name || last_name
    || substr(search, strpos(search, first_name || ' ' || last_name || '  ') + length(first_name || ' ' || last_name)), 800)
WHERE last_name || ' ' || first_name ~ '^[\u3005\u3400-\u9fff\uac00-\ud7a3]+ [\u3005\u3400-\u9fff\uac00-\ud7a3\u3041-\u30ff]+$';--> statement-breakpoint
CREATE FUNCTION sort_key_of(folded text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN regexp_replace(regexp_replace(left(folded, 80), '(?<![0-9])([0-9]{1,8})(?![0-9])', chr(1) || '00000000\1', 'g'), chr(1) || '0*([0-9]{9})', '\1', 'g');--> statement-breakpoint
UPDATE "grp" SET sort_key = sort_key_of(search);--> statement-breakpoint
-- The last name as it was folded is the end of the full name in the search text.
UPDATE "person" SET sort_key = sort_key_of(search), last_name_key = sort_key_of(CASE
  WHEN last_name = '' THEN search
  WHEN strpos(search, last_name || first_name || '  ') > 0 AND last_name COLLATE "C" >= chr(12293) THEN last_name || '  ' || search
  ELSE (SELECT array_to_string(words[greatest(1, cardinality(words) - cardinality(string_to_array(last_name, ' ')) + 1):], ' ')
        FROM string_to_array(split_part(search, '  ', CASE WHEN display_name = '' THEN 1 ELSE 2 END), ' ') words) || '  ' || search END);--> statement-breakpoint
DROP FUNCTION sort_key_of;--> statement-breakpoint
ALTER TABLE "grp" ALTER COLUMN "sort_key" SET NOT NULL;--> statement-breakpoint
ALTER TABLE "person" ALTER COLUMN "sort_key" SET NOT NULL, ALTER COLUMN "last_name_key" SET NOT NULL;--> statement-breakpoint
CREATE INDEX "group_in_order" ON "grp" USING btree ("sort_key","id");--> statement-breakpoint
CREATE INDEX "person_in_order" ON "person" USING btree ("sort_key","id") WHERE not "person"."deleted";--> statement-breakpoint
CREATE INDEX "person_by_last_name" ON "person" USING btree ("last_name_key","id") WHERE not "person"."deleted";--> statement-breakpoint
ALTER TABLE "access_grant" DROP CONSTRAINT "grant_folder_privilege";--> statement-breakpoint
ALTER TABLE "access_grant" ADD CONSTRAINT "grant_folder_privilege" CHECK ("access_grant"."folder_id" is null or "access_grant"."privilege" in ('admin', 'create', 'read', 'labkeyReader', 'labkeyAuthor', 'labkeyEditor', 'labkeyEditorWithoutDelete', 'labkeySubmitter', 'stemView', 'stemAttrRead', 'stemAttrUpdate'));--> statement-breakpoint
CREATE INDEX "person_by_provider_id" ON "person" USING btree (("extras" #>> '{scimLink,externalId}')) WHERE "person"."extras" #>> '{scimLink,externalId}' is not null;--> statement-breakpoint
CREATE TABLE "group_dates" (
	"group_id" integer NOT NULL,
	"starts" timestamp(3) with time zone,
	"ends" timestamp(3) with time zone,
	"not_before" timestamp(3) with time zone,
	"added_by" integer NOT NULL,
	"removed_by" integer,
	CONSTRAINT "group_dates_version" PRIMARY KEY("group_id","added_by")
);
--> statement-breakpoint
ALTER TABLE "group_dates" ADD CONSTRAINT "group_dates_group" FOREIGN KEY ("group_id") REFERENCES "public"."grp"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "group_dates_current" ON "group_dates" USING btree ("group_id") WHERE "group_dates"."removed_by" is null;--> statement-breakpoint
-- Grouper's two times leave the extras and become the group's dates, in History too, so that undo still fits.
CREATE FUNCTION split_times(INOUT extras jsonb, OUT starts text, OUT ends text) LANGUAGE plpgsql STABLE AS $$
DECLARE
  name text;
  instant text;
BEGIN
  FOREACH name IN ARRAY ARRAY['enabledTime', 'disabledTime'] LOOP
    instant := extras #>> ARRAY['grouper', name];
    CONTINUE WHEN instant IS NULL OR instant !~ '^(19|[2-9][0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{1,3})?Z$';
    BEGIN
      instant := to_char(instant::timestamptz AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"');
    EXCEPTION WHEN data_exception THEN CONTINUE;
    END;
    IF name = 'enabledTime' THEN starts := instant; ELSE ends := instant; END IF;
    extras := extras #- ARRAY['grouper', name];
    IF extras -> 'grouper' = '{}' THEN extras := extras - 'grouper'; END IF;
  END LOOP;
END $$;--> statement-breakpoint
INSERT INTO "group_dates" (group_id, starts, ends, not_before, added_by)
SELECT g.id, t.starts::timestamptz, t.ends::timestamptz, date_trunc('milliseconds', now()), g.created_by FROM "grp" g, split_times(g.extras) t
WHERE g.extras ? 'grouper' AND coalesce(t.starts, t.ends) IS NOT NULL;--> statement-breakpoint
UPDATE "grp" SET extras = (split_times(extras)).extras WHERE id IN (SELECT group_id FROM "group_dates");--> statement-breakpoint
UPDATE "edit" e SET (before, after) = (
  SELECT (e.before || to_jsonb(b)) - same, (e.after || to_jsonb(a)) - same
  FROM split_times(e.before -> 'extras') b, split_times(e.after -> 'extras') a,
       LATERAL (SELECT ARRAY(SELECT key FROM jsonb_each(to_jsonb(b)) WHERE value = to_jsonb(a) -> key) AS same) unchanged)
WHERE subject = 'group' AND before ? 'extras';--> statement-breakpoint
DROP FUNCTION split_times;
