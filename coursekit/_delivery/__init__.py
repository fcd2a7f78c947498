"""Getting the course running on a student's machine: its notebooks, JupyterLab and the kernel."""
