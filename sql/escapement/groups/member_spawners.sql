-- Each stream's observed spawners, in every year in which any stream of its unit has a record.
-- A stream's usual spawners are its mean over its observed years; for pink salmon, those of the same line.
-- Key: scenario, stock, member, year
WITH member AS (
    SELECT DISTINCT stock, member FROM stock_member
),

observed AS (
    SELECT
        run.scenario, member.stock, member.member, run.year,
        run.is_net OR taken.year IS NULL AS has_none,
        CASE WHEN has_none THEN run.fish WHEN run.fish >= taken.fish THEN run.fish - taken.fish END AS spawners,
        CASE WHEN has_none THEN run.se ELSE sqrt(run.se * run.se + taken.variance) END AS se
    FROM member
    INNER JOIN observed_run AS run ON run.stock = member.member
    LEFT JOIN stock_removal AS taken ON taken.scenario = run.scenario AND taken.stock = run.stock AND taken.year = run.year
),

pink AS (
    SELECT DISTINCT member.stock, true AS has_lines
    FROM member
    INNER JOIN stock AS known ON known.stock IN (member.stock, member.member) AND known.species = 'pink'
)

SELECT
    scenario,
    stock,  -- The stock or unit.
    member,  -- The stream.
    year,
    spawners,
    CASE WHEN spawners IS NOT NULL THEN se END AS se,
    avg(spawners) OVER (PARTITION BY scenario, stock, member, CASE WHEN has_lines THEN year % 2 END)
        AS usual_spawners  -- The stream's mean.
FROM (SELECT DISTINCT scenario, stock, year FROM observed) AS counted
INNER JOIN member USING (stock)
LEFT JOIN observed USING (scenario, stock, member, year)
LEFT JOIN pink USING (stock)

--: @shows has_lines
--:
--: spawners
--:   "The stream's observed run, less the fish caught or removed above its counter."
--:   run <- observed_run.fish by stock=member, year; listed <- stock_member.member
--:   removal <- removal_above_counter.fish by stock=member, year; removal <- yearly_removal.fish by stock=member, year
--:
--: se
--:   "That of the run, with that of the removals."
--:   run_se <- observed_run.se by stock=member, year; removal_se <- removal_above_counter.se by stock=member, year
--:   from spawners
--:
--: usual_spawners = mean(spawners) given spawners
--:   spawners <- member_spawners.spawners by stock, member
--:       where that.spawners IS NOT NULL AND (this.has_lines IS NULL OR that.year % 2 = this.year % 2)
--: usual_spawners
--:   "Unknown: the stream was never observed."
--:   from spawners
