"""What people look at: tables, figures, the report, the GUI overlay and exports."""
