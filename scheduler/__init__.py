"""When and where a run starts. It is handed the job, and keeps its state in the store."""
