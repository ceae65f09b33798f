"""One function a job: a project and a progress object in, a result out."""
