// Google's libraries probe the cloud metadata address unless told not to. Child processes inherit this.
process.env.METADATA_SERVER_DETECTION = 'none';
process.env.GCLOUD_PROJECT = 'demo-slotlock';
