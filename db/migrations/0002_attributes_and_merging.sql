CREATE TABLE "attribute" (
	"id" integer PRIMARY KEY NOT NULL,
	"uuid" uuid NOT NULL,
	"name" text NOT NULL,
	"name_key" text COLLATE "C" NOT NULL,
	"display_name" text NOT NULL,
	"type" text NOT NULL,
	"choices" text[] NOT NULL,
	"seen_by" text NOT NULL,
	"edited_by" text NOT NULL,
	"deleted" boolean NOT NULL,
	"created_by" integer NOT NULL,
	"changed_by" integer NOT NULL,
	CONSTRAINT "attribute_type" CHECK ("attribute"."type" in ('text', 'number', 'date', 'list')),
	CONSTRAINT "attribute_seen_by" CHECK ("attribute"."seen_by" in ('admins', 'leaders', 'everyone')),
	CONSTRAINT "attribute_edited_by" CHECK ("attribute"."edited_by" in ('sysadmins', 'admins', 'self'))
);
--> statement-breakpoint
CREATE TABLE "dismissed_pair" (
	"first_id" integer NOT NULL,
	"second_id" integer NOT NULL,
	CONSTRAINT "dismissed_pair_once" PRIMARY KEY("first_id","second_id"),
	CONSTRAINT "dismissed_pair_order" CHECK ("dismissed_pair"."first_id" < "dismissed_pair"."second_id")
);
--> statement-breakpoint
ALTER TABLE "edit" DROP CONSTRAINT "edit_subject";--> statement-breakpoint
ALTER TABLE "login" ALTER COLUMN "person_id" DROP NOT NULL;--> statement-breakpoint
ALTER TABLE "login" ADD COLUMN "other_of" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "other_addresses" text[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "other_usernames" text[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "attributes" jsonb DEFAULT '{}'::jsonb NOT NULL;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "merged_into" integer;--> statement-breakpoint
ALTER TABLE "person" ADD COLUMN "erased" boolean DEFAULT false NOT NULL;--> statement-breakpoint
CREATE UNIQUE INDEX "attribute_name" ON "attribute" USING btree ("name_key") WHERE not "attribute"."deleted";--> statement-breakpoint
CREATE INDEX "person_merged" ON "person" USING btree ("merged_into") WHERE "person"."merged_into" is not null;--> statement-breakpoint
ALTER TABLE "edit" ADD CONSTRAINT "edit_subject" CHECK ("edit"."subject" in ('person', 'group', 'folder', 'attribute'));--> statement-breakpoint
ALTER TABLE "login" ADD CONSTRAINT "login_one_holder" CHECK (("login"."person_id" is null) <> ("login"."other_of" is null));--> statement-breakpoint
-- SCIM's title and enterprise fields leave the extras and become attributes, in History too, so that undo still fits.
CREATE FUNCTION split_scim(INOUT extras jsonb, OUT attributes jsonb) LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  name text;
  path text[];
BEGIN
  attributes := '{}';
  FOREACH name IN ARRAY ARRAY['title', 'employeeNumber', 'costCenter', 'organization', 'division', 'department', 'manager'] LOOP
    path := CASE name WHEN 'title' THEN ARRAY['scim', name] ELSE ARRAY['scim', 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User', name] END;
    IF name = 'manager' THEN path := path || ARRAY['value']; END IF;
    CONTINUE WHEN jsonb_typeof(extras #> path) IS DISTINCT FROM 'string';
    attributes := attributes || jsonb_build_object(name, extras #> path);
    LOOP
      extras := extras #- path;
      path := trim_array(path, 1);
      EXIT WHEN cardinality(path) = 0 OR extras #> path <> '{}';
    END LOOP;
  END LOOP;
END $$;--> statement-breakpoint
UPDATE "person" SET (extras, attributes) = (SELECT * FROM split_scim(extras)) WHERE extras ? 'scim';--> statement-breakpoint
UPDATE "edit" e SET (before, after) = (
  SELECT (e.before || to_jsonb(b)) - same, (e.after || to_jsonb(a)) - same
  FROM split_scim(e.before -> 'extras') b, split_scim(e.after -> 'extras') a,
       array_remove(ARRAY[CASE WHEN a.extras = b.extras THEN 'extras' END, CASE WHEN a.attributes = b.attributes THEN 'attributes' END], NULL) same)
WHERE subject = 'person' AND before ? 'extras';--> statement-breakpoint
DROP FUNCTION split_scim;--> statement-breakpoint
INSERT INTO "attribute" (id, uuid, name, name_key, display_name, type, choices, seen_by, edited_by, deleted, created_by, changed_by)
SELECT nextval('principal_id'), gen_random_uuid(), name, lower(name COLLATE "C"), label, 'text', '{}', 'admins', 'sysadmins', false, 0, 0
FROM (VALUES ('title', 'Title'), ('employeeNumber', 'Employee number'), ('costCenter', 'Cost centre'), ('organization', 'Organisation'),
             ('division', 'Division'), ('department', 'Department'), ('manager', 'Manager')) field(name, label)
WHERE EXISTS (SELECT FROM "person" WHERE attributes ? name)
   OR EXISTS (SELECT FROM "edit" WHERE subject = 'person' AND before -> 'attributes' ? name);
