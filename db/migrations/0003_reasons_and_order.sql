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
CREATE INDEX "person_by_provider_id" ON "person" USING btree (("extras" #>> '{scimLink,externalId}')) WHERE "person"."extras" #>> '{scimLink,externalId}' is not null;
