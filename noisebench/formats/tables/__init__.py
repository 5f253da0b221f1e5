"""Tables as spreadsheets save them: cities, matrices and edge lists."""
